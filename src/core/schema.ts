import * as v from 'valibot';
import { printable, UpshiftError } from './errors.js';

const KINDS: Record<string, string> = {
  string: 'a text',
  number: 'a number',
  boolean: 'true or false',
  Array: 'a list',
  Object: 'an object',
};

/** The library's own words are for programmers, as in `Invalid type: Expected ("a" | "b")`. */
function explained({ kind, expected, received, message }: v.BaseIssue<unknown>): string {
  if (kind !== 'schema' || !expected || expected === 'never') return message;
  const choices = expected.replace(/^\((.*)\)$/, '$1').replaceAll(' | ', ' or ');
  return `it is ${received.slice(0, 40)}, but must be ${KINDS[choices] ?? choices}`;
}

/** Checks the shape of untrusted data; an error names the first field that is wrong. */
export function conform<S extends v.GenericSchema>(schema: S, value: unknown, what: string): v.InferOutput<S> {
  const result = v.safeParse(schema, value, { abortEarly: true });
  if (result.success) return result.output;
  const [issue] = result.issues;
  const path = v.getDotPath(issue);
  const cause = issue.input === undefined ? 'is missing' : `is wrong (${explained(issue).slice(0, 120)})`;
  throw new UpshiftError(printable(path ? `${what}: "${path}" ${cause}` : `${what} ${cause}`));
}

export const Count = v.pipe(v.number(), v.safeInteger(), v.minValue(0));

/** Refuses stored data that a later release wrote, which this one might misread. */
export function requireFormat(found: number, supported: number, what: string): void {
  if (found === supported) return;
  const advice = found > supported ? '; update Upshift to read it' : '';
  throw new UpshiftError(`${what} has format version ${found}, expected ${supported}${advice}`);
}
