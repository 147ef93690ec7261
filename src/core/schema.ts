import * as v from 'valibot';
import { printable, UpshiftError } from './errors.js';

/** Checks the shape of untrusted data; an error names the first field that is wrong. */
export function conform<S extends v.GenericSchema>(schema: S, value: unknown, what: string): v.InferOutput<S> {
  const result = v.safeParse(schema, value, { abortEarly: true });
  if (result.success) return result.output;
  const [issue] = result.issues;
  const path = v.getDotPath(issue);
  const cause = issue.input === undefined ? 'is missing' : `is wrong (${issue.message.slice(0, 120)})`;
  throw new UpshiftError(printable(path ? `${what}: "${path}" ${cause}` : `${what} ${cause}`));
}

export const Count = v.pipe(v.number(), v.safeInteger(), v.minValue(0));

/** Refuses stored data that a later release wrote, which this one might misread. */
export function requireFormat(found: number, supported: number, what: string): void {
  if (found === supported) return;
  const advice = found > supported ? '; update Upshift to read it' : '';
  throw new UpshiftError(`${what} has format version ${found}, expected ${supported}${advice}`);
}
