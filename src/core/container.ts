import { wordsOf } from './bytes.js';
import { UpshiftError } from './errors.js';
import { requireFormat } from './schema.js';

/*
 * Little-endian 32-bit words, then the sections, each padded to a whole word:
 *
 *   magic | format version | file length | checksum of all that follows | section count | section lengths…
 */
export interface FileKind {
  /** No text file starts with its first byte. */
  magic: Uint8Array;
  /** The newest. All earlier ones are read too. */
  version: number;
  /** For messages: what the file holds, with its verb. */
  subject: string;
}

const magicOf = (letters: string): Uint8Array => Uint8Array.from(`\x89${letters}`, (char) => char.charCodeAt(0));
export const RULES_FILE: FileKind = { magic: magicOf('UPS'), version: 2, subject: 'the encoded rules are' };
export const SITES_FILE: FileKind = { magic: magicOf('UPL'), version: 2, subject: 'the site list is' };
const HEADER_WORDS = 5;
const CHECKED_FROM = 4;

const padded = (length: number): number => Math.ceil(length / 4) * 4;
const hex = (word: number): string => (word >>> 0).toString(16).padStart(8, '0');

/** Each step is reversible, so a change to any one word changes the sum. */
export function checksum(words: Int32Array): number {
  let sum = 1;
  for (let i = CHECKED_FROM; i < words.length; i++)
    sum = Math.imul(((sum << 13) | (sum >>> 19)) ^ words[i]!, 0x2c1b3c6d);
  return sum;
}

export function isEncoded({ magic }: FileKind, bytes: Uint8Array): boolean {
  return bytes.length > 0 && magic.every((byte, i) => i >= bytes.length || bytes[i] === byte);
}

/** For bytes that `readSections` has accepted. */
export function versionIn(bytes: Uint8Array): number {
  return wordsOf(bytes)[1]!;
}

export function writeSections({ magic, version }: FileKind, sections: readonly Uint8Array[]): Uint8Array {
  let offset = 4 * (HEADER_WORDS + sections.length);
  const bytes = new Uint8Array(sections.reduce((sum, section) => sum + padded(section.length), offset));
  const words = wordsOf(bytes);
  bytes.set(magic);
  words.set([version, bytes.length, 0, sections.length, ...sections.map((section) => section.length)], 1);
  for (const section of sections) {
    bytes.set(section, offset);
    offset += padded(section.length);
  }
  words[3] = checksum(words);
  return bytes;
}

export function damaged(detail: string, { subject } = RULES_FILE): UpshiftError {
  return new UpshiftError(`${subject} damaged: ${detail}`);
}

/** Checks the frame and returns views of its sections. `counts` says how many there are in each version. */
export function readSections(kind: FileKind, bytes: Uint8Array, ...counts: number[]): Uint8Array[] {
  const { subject } = kind;
  if (!isEncoded(kind, bytes)) {
    const what = kind === RULES_FILE ? 'these are not encoded Upshift rules' : 'this is not an encoded site list';
    throw new UpshiftError(`${what}: the magic number is wrong`);
  }
  const words = wordsOf(bytes);
  if (words.length < HEADER_WORDS) throw new UpshiftError(`${subject} cut short: only ${bytes.length} bytes`);
  const count = counts[words[1]! - 1] ?? 0;
  if (count === 0) requireFormat(words[1]!, kind.version, 'the encoded file');
  if (bytes.length !== words[2]) {
    const fault = bytes.length < words[2]! ? 'cut short' : 'damaged';
    throw new UpshiftError(`${subject} ${fault}: expected ${words[2]} bytes, found ${bytes.length}`);
  }
  const sum = checksum(words);
  if (sum !== words[3]) throw damaged(`expected checksum ${hex(words[3]!)}, found ${hex(sum)}`, kind);
  if (words[4] !== count) throw damaged(`expected ${count} sections, found ${words[4]}`, kind);

  let offset = 4 * (HEADER_WORDS + count);
  return Array.from({ length: count }, (_, i) => {
    const length = words[HEADER_WORDS + i] ?? -1;
    if (length < 0 || offset + length > words.byteLength) throw damaged('a section lies outside the file', kind);
    const section = new Uint8Array(words.buffer, words.byteOffset + offset, length);
    offset += padded(length);
    return section;
  });
}
