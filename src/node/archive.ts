import { constants, gunzipSync } from 'node:zlib';
import { Parser, type ReadEntry } from 'tar';
import { atAsync, messageOf, printable, reporting, UpshiftError } from '../core/errors.js';
import { LIMITS, tooLarge } from '../core/limits.js';
import { isGzip } from '../core/readers/gzip.js';
import { entryPath, inByteOrder, ruleEntries, type RuleFile } from '../core/readers/rule-files.js';

const PIECE = 1 << 16;

/** This much of a file tells what it holds. */
export const START_BYTES = 4096;

export function unpackedStart(bytes: Uint8Array): Uint8Array {
  const start = bytes.subarray(0, START_BYTES);
  try {
    return isGzip(start) ? gunzipSync(start, { finishFlush: constants.Z_SYNC_FLUSH }).subarray(0, START_BYTES) : start;
  } catch {
    // Reading all of it will name the cause.
    return start;
  }
}

export function isArchive(bytes: Uint8Array): boolean {
  const head = unpackedStart(bytes);
  return Buffer.from(head.subarray(257, 262)).toString() === 'ustar' && head.subarray(0, 257).includes(0);
}

function entriesOf(bytes: Uint8Array): Promise<Map<string, Buffer[]>> {
  return new Promise((resolve, reject) => {
    const entries = new Map<string, Buffer[]>();
    let size = 0;
    let failed = false;
    const fail = (error: UpshiftError): void => {
      failed = true;
      reject(error);
    };
    const onReadEntry = (entry: ReadEntry): void => {
      const path = reporting(fail, () => entryPath(entry.path));
      size += entry.size + 512;
      if (size > LIMITS.archiveBytes) fail(tooLarge('the unpacked archive', LIMITS.archiveBytes));
      const chunks: Buffer[] = [];
      if (failed || !entry.type.endsWith('File') || !path) return void entry.resume();
      entries.set(path, chunks);
      entry.on('data', (chunk) => chunks.push(chunk));
    };
    const parser = new Parser({ strict: true, onReadEntry });
    parser.on('error', (error) =>
      fail(new UpshiftError(`the archive is cut short or damaged (${printable(messageOf(error))})`)),
    );
    parser.on('end', () => resolve(entries));
    // In pieces, so that an archive which swells without end is refused early.
    for (let i = 0; i < bytes.length && !failed; i += PIECE) parser.write(Buffer.from(bytes.subarray(i, i + PIECE)));
    if (!failed) parser.end();
  });
}

/** The rule files of a tar archive, gzipped or not. It is read in memory; nothing is written to disk. */
export async function readArchive(bytes: Uint8Array, file: string): Promise<RuleFile[]> {
  const entries = [...(await atAsync({ file }, () => entriesOf(bytes)))];
  return inByteOrder(
    ruleEntries(entries).map(([path, chunks]) => ({
      path: `${file}/${printable(path)}`,
      read: () => Buffer.concat(chunks),
    })),
  );
}
