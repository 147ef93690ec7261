import type { LeaveReason } from '../policy/decision.js';
import type { Arrival } from './events.js';

/** Why a request stayed plain. `browser-limit`: a rule wants it upgraded, but this browser cannot for its type. */
export type PlainReason = LeaveReason | 'browser-limit';

export interface HostCount {
  host: string;
  count: number;
}

/** What happened to the requests of one document. */
export interface PageReport {
  /** How the page itself came to be on HTTPS, if it was asked for over HTTP. */
  arrival?: Arrival | undefined;
  /** Whether it is known to be the answer to a form, which a reload would send again. */
  isFormResult?: boolean | undefined;
  /** The page's own status, if that is an error. */
  errorStatus?: number | undefined;
  /** What became of a secure page's `http:` parts. `blocked`: mending can help. `stuck`: only HTTP for the page can. */
  mending?: 'blocked' | 'mended' | 'stuck' | undefined;
  /** All upgrades, also those of hosts for which the list has no room. */
  total: number;
  upgraded: HostCount[];
  failed: HostCount[];
  plain: (HostCount & { reason: PlainReason })[];
}

const MAX_HOSTS = 100;

export function emptyReport(): PageReport {
  return { total: 0, upgraded: [], failed: [], plain: [] };
}

/** Adds to a host's count, which a negative one lowers. A host whose count comes to nothing leaves the list. */
export function tally<T extends HostCount>(list: T[], entry: T): void {
  const position = list.findIndex(({ host }) => host === entry.host);
  if (position < 0) {
    if (entry.count > 0 && list.length < MAX_HOSTS) list.push({ ...entry });
  } else if ((list[position]!.count += entry.count) <= 0) {
    list.splice(position, 1);
  }
}

export function countUpgrade(report: PageReport, host: string): void {
  report.total++;
  tally(report.upgraded, { host, count: 1 });
}

/** One report for a page and its frames. The page's own comes first. */
export function mergeReports(reports: readonly PageReport[]): PageReport {
  const all = emptyReport();
  for (const { total, upgraded, failed, plain, ...ofThePage } of reports) {
    Object.assign(all, { ...ofThePage, ...all });
    all.total += total;
    for (const entry of upgraded) tally(all.upgraded, entry);
    for (const entry of failed) tally(all.failed, entry);
    for (const entry of plain) tally(all.plain, entry);
  }
  return all;
}
