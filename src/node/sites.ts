import { createHash } from 'node:crypto';
import { existsSync, readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import * as v from 'valibot';
import { isEncoded, RULES_FILE, SITES_FILE } from '../core/container.js';
import { at, atAsync, UpshiftError } from '../core/errors.js';
import { parseJson } from '../core/json.js';
import { LIMITS } from '../core/limits.js';
import { readText } from '../core/readers/parse.js';
import { isXz } from '../core/readers/recognise.js';
import { conform, Count } from '../core/schema.js';
import { Origins, RANKS } from '../core/sites/crux.js';
import { readCruxTable } from '../core/sites/crux-table.js';
import { encodeSiteList } from '../core/sites/encode.js';
import { Month, SiteList } from '../core/sites/site-list.js';
import { encodedOnce } from './cache.js';
import { fileError, isFolder, readLimited, startsWithBytes } from './files.js';
import { unxz } from './xz.js';

/** One of the report's files, packed or not. */
export interface CruxFile {
  path: string;
  bytes: Uint8Array;
}

export type OnStep = (doing: string) => void;

const Meta = v.object({ year: Count, month: Count, files: v.optional(v.array(v.object({ rank: Count }))) });
/** Rises whenever the same report gives other bytes, so that no stale copy is taken from the cache. */
const ENCODING = 3;
const RANK_FILE = /^(\d+)\.txt(?:\.xz)?$/i;

export function monthOf({ year, month }: { year: number; month: number }): string {
  return conform(Month, `${year}-${String(month).padStart(2, '0')}`, 'the month');
}

/** What `meta.json` says: the month, and the ranks of its files up to a million. */
export function readMeta(bytes: Uint8Array, file: string): { month: string; ranks: number[] | undefined } {
  return at({ file }, () => {
    const meta = conform(Meta, parseJson(readText(bytes)), 'the description');
    return { month: monthOf(meta), ranks: meta.files?.map(({ rank }) => rank).filter((rank) => rank <= RANKS.at(-1)!) };
  });
}

export function digestOfCrux(files: readonly CruxFile[]): string {
  return files.reduce((hash, { bytes }) => hash.update(bytes), createHash('sha256')).digest('hex');
}

/** The files are in order of rank, and are named after it. */
export async function originsIn(files: readonly CruxFile[], onStep?: OnStep): Promise<Origins> {
  const origins = new Origins();
  for (const [i, { path: file, bytes }] of files.entries()) {
    onStep?.(`Reading the site list: file ${i + 1} of ${files.length}`);
    await atAsync({ file }, async () => {
      const text = readText(/\.xz$/i.test(file) || isXz(bytes) ? await unxz(bytes) : bytes);
      if (origins.add(text, parseInt(basename(file))) === 0) throw new UpshiftError('holds no origin');
    });
  }
  onStep?.('Encoding the site list');
  return origins;
}

/** Without `meta.json`, a gap shows that a file is missing. The early months have only the powers of ten. */
function ranksUpTo(present: number[]): number[] {
  const isHalfStep = (rank: number): boolean => String(rank).startsWith('5');
  const [first, last] = [Math.min(...present), Math.max(...present)];
  return RANKS.filter((rank) => rank > first && rank < last && (!isHalfStep(rank) || present.some(isHalfStep)));
}

function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder).sort();
  } catch (error) {
    throw fileError(error, folder);
  }
}

export function isCruxFolder(path: string): boolean {
  return (
    isFolder(path) &&
    namesIn(path).some(
      (name) => /^\d+\.txt\.xz$/i.test(name) || (name === 'meta.json' && existsSync(join(path, '1000.txt'))),
    )
  );
}

export function isSiteList(path: string): boolean {
  return isCruxFolder(path) || startsWithBytes(path, SITES_FILE.magic);
}

export function readCruxFolder(folder: string): { files: CruxFile[]; month: string | undefined } {
  const read = (name: string): CruxFile => ({
    path: join(folder, name),
    bytes: readLimited(join(folder, name), LIMITS.fileBytes),
  });
  const names = namesIn(folder);
  const byRank = new Map(names.filter((name) => RANK_FILE.test(name)).map((name) => [parseInt(name), name]));
  const present = [...byRank.keys()].filter((rank) => rank <= RANKS.at(-1)!).sort((a, b) => a - b);
  if (present.length === 0)
    throw new UpshiftError('holds no file of the Chrome UX Report, such as 1000.txt.xz', { file: folder });
  const metaFile = names.filter((name) => /^meta\.json$/i.test(name)).map(read)[0];
  const meta = metaFile && readMeta(metaFile.bytes, metaFile.path);
  // The missing file may be the one that says that a host still runs on HTTP.
  const missing = (meta?.ranks ?? ranksUpTo(present)).find((rank) => !byRank.has(rank));
  if (missing)
    throw new UpshiftError('is missing from this month of the report', { file: join(folder, `${missing}.txt.xz`) });
  return { files: present.map((rank) => read(byRank.get(rank)!)), month: meta?.month };
}

async function encodeTable(bytes: Uint8Array, month: string | undefined, onStep?: OnStep): Promise<Uint8Array> {
  if (isEncoded(RULES_FILE, bytes))
    throw new UpshiftError('this is not an encoded site list, but rules; give it as --rules');
  onStep?.('Reading the site list');
  const text = readText(isXz(bytes) ? await unxz(bytes) : bytes);
  const origins = readCruxTable(text);
  if (origins) return encodeSiteList(origins, month);
  if (/^https?:\/\//.test(text))
    throw new UpshiftError("is one of the report's files; name the folder that holds them all");
  throw new UpshiftError('this is not an encoded site list, nor a table with the columns origin and rank');
}

function encodedOnlyOnce(
  files: CruxFile[],
  month: string | undefined,
  encode: () => Promise<Uint8Array>,
): Promise<SiteList> {
  const name = `sites-${month ?? 'undated'}-${digestOfCrux(files).slice(0, 16)}.v${ENCODING}.bin`;
  return encodedOnce(name, encode, (bytes) => new SiteList(bytes));
}

/** Opens an encoded list, or the report as a folder of files or as one table, which is encoded only the first time. */
export function loadSites(path: string, onStep?: OnStep): Promise<SiteList> {
  return atAsync({ file: path }, async () => {
    if (isFolder(path)) {
      const { files, month } = readCruxFolder(path);
      return encodedOnlyOnce(files, month, async () => encodeSiteList(await originsIn(files, onStep), month));
    }
    const bytes = readLimited(path, LIMITS.sourceBytes);
    if (isEncoded(SITES_FILE, bytes)) return new SiteList(bytes);
    // Mirrors name such a table after its month, as in 202607.csv.gz.
    const month = /(?<!\d)(20\d\d)-?(0[1-9]|1[0-2])(?!\d)/.exec(basename(path))?.slice(1).join('-');
    return encodedOnlyOnce([{ path, bytes }], month, () => encodeTable(bytes, month, onStep));
  });
}
