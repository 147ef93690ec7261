import { Unzip, type UnzipFile, UnzipInflate } from 'fflate';
import crc32 from 'crc-32';
import { concatBytes } from '../bytes.js';
import { printable, UpshiftError } from '../errors.js';
import { LIMITS, tooLarge } from '../limits.js';
import { entryPath, inByteOrder, ruleEntries, type RuleFile } from './rule-files.js';

const PIECE = 1 << 14;
const [LISTED_FILE, END] = [0x02014b50, 0x06054b50];

export function isZip([p, k, a, b]: Uint8Array): boolean {
  return p === 0x50 && k === 0x4b && ((a === 3 && b === 4) || (a === 5 && b === 6));
}

/** A file's checksum and the ASCII of its name, which is the same in every encoding. */
const entryKey = (sum: number, name: string): string => `${sum} ${name.replace(/[^ -~]/g, '')}`;

/** What the directory at the archive's end promises. The library checks none of it, and would pass damage on as text. */
function directoryOf(bytes: Uint8Array): { sums: Set<string>; count: number | undefined } {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const sums = new Set<string>();
  let count: number | undefined;
  for (let i = bytes.indexOf(0x50); i >= 0 && i + 20 <= bytes.length; i = bytes.indexOf(0x50, i + 1)) {
    if (view.getUint32(i, true) === LISTED_FILE && i + 46 <= bytes.length) {
      const name = bytes.subarray(i + 46, i + 46 + Math.min(view.getUint16(i + 28, true), 1024));
      sums.add(entryKey(view.getInt32(i + 16, true), String.fromCharCode(...name)));
    }
    if (view.getUint32(i, true) === END) count = view.getUint16(i + 10, true);
  }
  return { sums, count };
}

function entriesOf(bytes: Uint8Array): [path: string, chunks: Uint8Array[]][] {
  const { sums, count } = directoryOf(bytes);
  const entries: [string, Uint8Array[]][] = [];
  let [size, whole] = [0, 0];
  const onFile = (file: UnzipFile): void => {
    // Windows' own tools have written backslashes.
    const path = entryPath(file.name.replaceAll('\\', '/'));
    const chunks: Uint8Array[] | undefined = path && !path.endsWith('/') ? [] : undefined;
    if (chunks) entries.push([path!, chunks]);
    let sum = 0;
    size += 512;
    file.ondata = (error, chunk, isLast) => {
      if (error) throw error;
      if ((size += chunk.length) > LIMITS.archiveBytes) throw tooLarge('the unpacked archive', LIMITS.archiveBytes);
      sum = crc32.buf(chunk, sum);
      chunks?.push(chunk);
      if (isLast && sums.has(entryKey(sum, file.name))) whole++;
    };
    file.start();
  };
  try {
    const unzip = new Unzip(onFile);
    unzip.register(UnzipInflate);
    // In pieces, so that an archive which swells without end is refused early.
    for (let i = 0; i < bytes.length; i += PIECE) unzip.push(bytes.subarray(i, i + PIECE), i + PIECE >= bytes.length);
    if (Math.min(whole, 0xffff) === count) return entries;
  } catch (error) {
    if (error instanceof UpshiftError) throw error;
  }
  throw new UpshiftError('the zip archive is cut short, damaged or locked with a password');
}

/** The rule files of a zip archive, read in memory. */
export function readZip(bytes: Uint8Array, file: string | undefined): RuleFile[] {
  const entries = entriesOf(bytes);
  if (entries.some(([path]) => path === '[Content_Types].xml' || path === 'mimetype'))
    throw new UpshiftError('this is a spreadsheet or another office document; save it as CSV');
  return inByteOrder(
    ruleEntries(entries).map(([path, chunks]) => ({
      path: `${file ? `${file}/` : ''}${printable(path)}`,
      read: () => concatBytes(chunks),
    })),
  );
}
