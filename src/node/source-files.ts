import { readdirSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import { UpshiftError } from '../core/errors.js';
import { LIMITS } from '../core/limits.js';
import { isResults } from '../core/probe/results.js';
import { gunzipPieces, isGzip } from '../core/readers/gzip.js';
import { inByteOrder, isPassedOver, type RuleFile } from '../core/readers/rule-files.js';
import { decoderFor } from '../core/readers/text.js';
import { isArchive, readArchive, START_BYTES, unpackedStart } from './archive.js';
import { fileError, gathered, isFolder, isStandardInput, piecesOf, readLimited } from './files.js';
import { linesIn } from './lines.js';
import { isCruxFolder } from './sites.js';

export interface SourceFile extends RuleFile {
  /** Set for the prober's results. They can be larger than any limit, and are read line by line. */
  resultLines?: () => Iterable<string>;
}

/** `start` is the beginning of what `pieces` gives. */
function withResultLines(file: RuleFile, start: Uint8Array, pieces: () => Iterable<Uint8Array>): SourceFile {
  const text = unpackedStart(start);
  if (isArchive(start) || !isResults(decoderFor(text).decode(text))) return file;
  const unpacked = (): Iterable<Uint8Array> =>
    isGzip(start) ? gunzipPieces(gathered(pieces(), LIMITS.archiveBytes, file.path)) : pieces();
  return { ...file, resultLines: () => linesIn(unpacked()) };
}

function takeStart(pieces: Iterator<Uint8Array>): Uint8Array {
  let start = Buffer.alloc(0);
  while (start.length < START_BYTES) {
    const next = pieces.next();
    if (next.done) break;
    start = Buffer.concat([start, next.value]);
  }
  return start;
}

function inFolder(path: string): SourceFile {
  const file = { path, read: () => readLimited(path, LIMITS.sourceBytes) };
  // A folder may hold many thousands of these, so they are not opened twice.
  if (/\.xml$/i.test(path)) return file;
  const pieces = piecesOf(path);
  try {
    return withResultLines(file, takeStart(pieces), () => piecesOf(path));
  } catch (error) {
    // Reading it will name the cause.
    if (error instanceof UpshiftError) return file;
    throw error;
  } finally {
    pieces.return(undefined);
  }
}

function inArchive(file: RuleFile): SourceFile {
  return /\.xml$/i.test(file.path) ? file : withResultLines(file, file.read(), () => [file.read()]);
}

/** `seen` keeps a link to a parent folder from leading in circles. */
function filesUnder(folder: string, seen: Set<string>): SourceFile[] {
  try {
    if (seen.size === seen.add(realpathSync(folder)).size) return [];
    return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
      const path = join(folder, entry.name);
      if (isPassedOver(entry.name) || entry.isFIFO() || entry.isSocket()) return [];
      return !entry.isFile() && isFolder(path) ? filesUnder(path, seen) : inFolder(path);
    });
  } catch (error) {
    throw fileError(error, folder);
  }
}

export const nameOf = (source: string): string => (isStandardInput(source) ? 'standard input' : source);

/** The files of a folder, an archive, a single file or a pipe, in the order in which their rulesets count. */
export async function filesOf(source: string): Promise<SourceFile[]> {
  if (isCruxFolder(source))
    throw new UpshiftError('this is a month of the Chrome UX Report; give it as --sites', { file: source });
  if (isFolder(source)) return inByteOrder(filesUnder(source, new Set()));

  // A pipe can be read only once, so its start is kept.
  const [path, rest] = [nameOf(source), piecesOf(source)];
  const start = takeStart(rest);
  function* pieces(): Iterable<Uint8Array> {
    yield start;
    yield* rest;
  }
  if (isArchive(start)) return (await readArchive(gathered(pieces(), LIMITS.archiveBytes, path), path)).map(inArchive);
  let bytes: Uint8Array | undefined;
  return [
    withResultLines({ path, read: () => (bytes ??= gathered(pieces(), LIMITS.sourceBytes, path)) }, start, pieces),
  ];
}
