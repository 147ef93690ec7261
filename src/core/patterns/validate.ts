import { messageOf, printable, UpshiftError } from '../errors.js';
import { LIMITS } from '../limits.js';
import { parsePattern } from './tree.js';

function nestingDepth(source: string): number {
  let depth = 0;
  let deepest = 0;
  for (const [token] of source.matchAll(/\\.|\[(?:\\.|[^\\\]])*\]?|[()]/gs)) {
    if (token === '(') deepest = Math.max(deepest, ++depth);
    else if (token === ')') depth--;
  }
  return deepest;
}

export function invalidPattern(what: string, error: unknown): UpshiftError {
  const cause = messageOf(error).split(': ').at(-1)!;
  return new UpshiftError(`${what} is not a valid pattern: ${printable(cause.toLowerCase())}`);
}

/** Throws unless every supported runtime can run the pattern. `what` names it in the error. */
export function validatePattern(source: string, what: string): void {
  if (source.length > LIMITS.patternLength) {
    throw new UpshiftError(`${what} is longer than the limit of ${LIMITS.patternLength} characters`);
  }
  if (source.length > LIMITS.patternDepth && nestingDepth(source) > LIMITS.patternDepth) {
    throw new UpshiftError(`${what} nests groups deeper than the limit of ${LIMITS.patternDepth}`);
  }
  try {
    new RegExp(source);
    // Runtimes differ only in what may follow `(?`.
    if (/\(\?[^:=!]/.test(source)) parsePattern(source);
  } catch (error) {
    throw invalidPattern(what, error);
  }
}
