import { type Place, UpshiftError } from './errors.js';

const MIB = 1024 * 1024;

/** Bounds on untrusted input. docs/rules.md lists them beside the largest real values. */
export const LIMITS = {
  fileBytes: 64 * MIB,
  /** A file of rules or hosts. It and the next five keep what is read within a heap of 512 MB. */
  sourceBytes: 128 * MIB,
  markupChars: 32 * MIB,
  /** XML's tags, or JSON's objects and lists, in one file. */
  markupParts: 700_000,
  listLines: 2_000_000,
  /** In all the sources of one command. */
  targets: 2_000_000,
  rulesets: 200_000,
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

export function tooLarge(what: string, limit: number, place?: Place): UpshiftError {
  const amount = limit >= MIB ? `${limit / MIB} MiB` : `${limit} bytes`;
  return new UpshiftError(`${what} is larger than the limit of ${amount}`, place);
}

export function refuseTooMany(count: number, what: string, limit: number): void {
  if (count > limit) throw new UpshiftError(`has more ${what} than the limit of ${limit.toLocaleString('en')}`);
}
