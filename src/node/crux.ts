import { existsSync } from 'node:fs';
import { atAsync, UpshiftError } from '../core/errors.js';
import { RANKS } from '../core/sites/crux.js';
import { cacheFile } from './cache.js';
import { type DownloadEvents, downloadPatiently, downloadRequired } from './download.js';
import { writeAtomically } from './files.js';
import { type CruxFile, digestOfCrux, encodeCrux, type OnStep, readMeta } from './sites.js';

/** The month of the Chrome UX Report that Upshift fetches. The digest is over its files, in order of rank. */
export const CRUX = {
  commit: '6c2c49fbb90ce4540bd87e085264212064d8c119',
  month: '2026-07',
  digest: 'ef2ef1ab3558605512625b19b47b2bd9f7d001d2dd3570987a40b6ea9a542081',
};

const cachedSites = (): string => cacheFile('sites.bin');

/** Where the site list comes from when no flag names one. Whoever names the rules gets no list unasked. */
export function defaultSites(hasRules = false): string | undefined {
  if (process.env.UPSHIFT_SITES) return process.env.UPSHIFT_SITES;
  return hasRules || process.env.UPSHIFT_RULES || !existsSync(cachedSites()) ? undefined : cachedSites();
}

/** Downloads and encodes a month into the cache, which is left as it was on any fault. Only the pinned one has a digest. */
export async function fetchSites(
  month = CRUX.month,
  events: DownloadEvents & { onStep?: OnStep } = {},
): Promise<string> {
  const isPinned = month === CRUX.month;
  const home = `https://github.com/crissyfield/crux-dumps/raw/${isPinned ? CRUX.commit : 'main'}/${month.replace('-', '/')}`;
  const base = (process.env.UPSHIFT_SITES_URL || home).replace(/\/*$/, '/');
  const metaBytes = isPinned ? undefined : await downloadPatiently(`${base}meta.json`, { onRetry: events.onRetry });
  const meta = metaBytes && readMeta(metaBytes, `${base}meta.json`);
  if (meta && meta.month !== month)
    throw new UpshiftError(`describes ${meta.month}, expected ${month}`, { file: `${base}meta.json` });

  const files: CruxFile[] = [];
  let before = 0;
  for (const rank of meta?.ranks ?? RANKS) {
    const path = `${base}${rank}.txt.xz`;
    const bytes = await downloadRequired(path, {
      ...events,
      onProgress: (count) => events.onProgress?.(before + count),
    });
    before += bytes.length;
    files.push({ path, bytes });
  }
  // This comes first, as it names a damaged file, which a digest over all cannot.
  const encoded = await atAsync({ file: base }, () => encodeCrux(files, month, events.onStep));
  const digest = digestOfCrux(files);
  if (isPinned && digest !== CRUX.digest)
    throw new UpshiftError(`the files have the SHA-256 ${digest}, expected ${CRUX.digest}`, { file: base });
  await writeAtomically(cachedSites(), encoded);
  return cachedSites();
}
