import { at, UpshiftError } from '../core/errors.js';
import { refuseSuspectMonth } from '../core/sites/check-month.js';
import { RANKS } from '../core/sites/crux.js';
import { encodeSiteList } from '../core/sites/encode.js';
import { cachedSites } from './defaults.js';
import { CRUX, locateMonth } from './crux-mirror.js';
import { type DownloadEvents, downloadRequired } from './download.js';
import { writeAtomically } from './files.js';
import { type CruxFile, digestOfCrux, loadSites, type OnStep, originsIn } from './sites.js';

/** Downloads and encodes a month, or the `latest`, into the cache, which is left as it was on any fault. */
export async function fetchSites(
  wanted = CRUX.month,
  events: DownloadEvents & { onStep?: OnStep } = {},
): Promise<string> {
  const { month, base, ranks } = await locateMonth(wanted, { onRetry: events.onRetry });
  const files: CruxFile[] = [];
  let before = 0;
  for (const rank of ranks ?? RANKS) {
    const path = `${base}${rank}.txt.xz`;
    const bytes = await downloadRequired(path, {
      ...events,
      onProgress: (count) => events.onProgress?.(before + count),
    });
    before += bytes.length;
    files.push({ path, bytes });
  }
  // This comes first, as it names a damaged file, which a digest over all cannot.
  const origins = await originsIn(files, events.onStep);
  const digest = digestOfCrux(files);
  if (month === CRUX.month && digest !== CRUX.digest)
    throw new UpshiftError(`the files have the SHA-256 ${digest}, expected ${CRUX.digest}`, { file: base });
  const inUse = await loadSites(cachedSites()).catch(() => undefined);
  const encoded = at({ file: base }, () => {
    refuseSuspectMonth(origins, month, inUse);
    return encodeSiteList(origins, month);
  });
  await writeAtomically(cachedSites(), encoded);
  return cachedSites();
}
