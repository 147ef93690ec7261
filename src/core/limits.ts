import { UpshiftError } from './errors.js';

const MIB = 1024 * 1024;

/** Bounds on untrusted input. docs/rules.md lists them beside the largest real values. */
export const LIMITS = {
  fileBytes: 64 * MIB,
  /** A file of rules or hosts. The largest public lists of hosts have 81 MB. */
  sourceBytes: 128 * MIB,
  /** A page hands a file to the background as base64, in a message of at most 64 MiB. */
  uploadBytes: 40 * MIB,
  gunzippedBytes: 128 * MIB,
  archiveBytes: 512 * MIB,
  /** As many as a filter of 4 MB holds. */
  siteHosts: 1_250_000,
  xmlDepth: 32,
  patternLength: 16_384,
  patternDepth: 50,
  hostLength: 253,
  urlLength: 2 * MIB,
  matchSteps: 500_000,
} as const;

export function tooLarge(what: string, limit: number): UpshiftError {
  const amount = limit >= MIB ? `${limit / MIB} MiB` : `${limit} bytes`;
  return new UpshiftError(`${what} is larger than the limit of ${amount}`);
}
