import * as v from 'valibot';
import { at, UpshiftError } from '../core/errors.js';
import { parseJson } from '../core/json.js';
import { readText } from '../core/readers/parse.js';
import { conform, Count } from '../core/schema.js';
import { type DownloadEvents, downloadPatiently, downloadRequired } from './download.js';
import { monthOf, readMeta } from './sites.js';

/** The month of the Chrome UX Report that Upshift fetches. The digest is over its files, in order of rank. */
export const CRUX = {
  commit: '6c2c49fbb90ce4540bd87e085264212064d8c119',
  month: '2026-07',
  digest: 'ef2ef1ab3558605512625b19b47b2bd9f7d001d2dd3570987a40b6ea9a542081',
};

export const LATEST = 'latest';
const HOME = 'https://github.com/crissyfield/crux-dumps/raw/';

const Index = v.object({ years: v.array(v.object({ months: v.array(v.object({ year: Count, month: Count })) })) });

/** Where a month's files lie. */
interface Location {
  month: string;
  base: string;
  /** Undefined if the mirror does not say which files there are. */
  ranks?: number[] | undefined;
}

const folderOf = (month: string): string => `${month.replace('-', '/')}/`;

/** Whether this `meta.json` is that of a whole mirror, and not of one month. */
const isIndex = (bytes: Uint8Array): boolean => Buffer.from(bytes).includes('"years"');

/** The month to take, of those that the index of a mirror lists. */
function chosenMonth(wanted: string, bytes: Uint8Array, file: string): string {
  return at({ file }, () => {
    const { years } = conform(Index, parseJson(readText(bytes)), 'the index');
    const months = years.flatMap((year) => year.months.map(monthOf)).sort();
    if (months.length === 0) throw new UpshiftError('the index lists no month');
    if (wanted === LATEST) return months.at(-1)!;
    if (months.includes(wanted)) return wanted;
    throw new UpshiftError(`the mirror has no month ${wanted}; its newest is ${months.at(-1)}`);
  });
}

function described(wanted: string, base: string, metaBytes: Uint8Array | undefined): Location {
  // The digest of the pinned month says more than any description.
  if (wanted === CRUX.month || !metaBytes) return { month: wanted, base };
  const file = `${base}meta.json`;
  const { month, ranks } = readMeta(metaBytes, file);
  if (wanted !== LATEST && month !== wanted) throw new UpshiftError(`describes ${month}, expected ${wanted}`, { file });
  return { month, base, ranks };
}

async function inFolder(month: string, base: string, events: DownloadEvents): Promise<Location> {
  return described(month, base, month === CRUX.month ? undefined : await downloadPatiently(`${base}meta.json`, events));
}

/** `UPSHIFT_SITES_URL` may name a whole mirror, or the folder of one month. */
export async function locateMonth(wanted: string, events: DownloadEvents): Promise<Location> {
  const own = process.env.UPSHIFT_SITES_URL?.replace(/(?<=.)\/*$/, '/');
  if (!own) {
    const index = `${HOME}main/meta.json`;
    const month = wanted === LATEST ? chosenMonth(wanted, await downloadRequired(index, events), index) : wanted;
    return inFolder(month, `${HOME}${month === CRUX.month ? CRUX.commit : 'main'}/${folderOf(month)}`, events);
  }
  const file = `${own}meta.json`;
  const bytes = await (wanted === LATEST ? downloadRequired : downloadPatiently)(file, events);
  if (!bytes || !isIndex(bytes)) return described(wanted, own, bytes);
  const month = chosenMonth(wanted, bytes, file);
  return inFolder(month, own + folderOf(month), events);
}
