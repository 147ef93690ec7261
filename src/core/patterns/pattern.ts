import { messageOf, printable, UpshiftError } from '../errors.js';
import { LIMITS } from '../limits.js';
import { canBacktrackBadly } from './ambiguity.js';
import { BoundedPattern, OutOfSteps } from './bounded.js';
import { parsePattern } from './tree.js';

/** The part of `RegExp` that rules need. Both methods may throw `OutOfSteps`. */
export interface Pattern {
  test(input: string): boolean;
  [Symbol.replace](input: string, template: string): string;
}

function nestingDepth(source: string): number {
  let depth = 0;
  let deepest = 0;
  for (const [token] of source.matchAll(/\\.|\[(?:\\.|[^\\\]])*\]?|[()]/gs)) {
    if (token === '(') deepest = Math.max(deepest, ++depth);
    else if (token === ')') depth--;
  }
  return deepest;
}

function invalid(what: string, error: unknown): UpshiftError {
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
    throw invalid(what, error);
  }
}

/** A pattern that cannot stall: native where that is known to be quick, else with a bound on its steps. */
export function makePattern(source: string, risky?: boolean): Pattern {
  try {
    return (risky ?? canBacktrackBadly(source)) ? new BoundedPattern(source) : new RegExp(source);
  } catch (error) {
    throw invalid('a stored rule', error);
  }
}

/** `pattern.test`, where running out of steps counts as no match. */
export function surelyMatches(pattern: Pattern, input: string): boolean {
  try {
    return pattern.test(input);
  } catch (error) {
    if (error instanceof OutOfSteps) return false;
    throw error;
  }
}
