import { unique } from '../collections.js';
import type { LeaveReason } from '../policy/decision.js';
import type { RepairReport } from '../repair/report.js';
import type { Arrival } from './events.js';

/** Why a request stayed plain. `browser-limit`: a rule wants it upgraded, but this browser cannot for its type. */
export type HttpReason = LeaveReason | 'browser-limit';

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
  /** Why the page itself was left on HTTP when it loaded. */
  httpReason?: HttpReason | undefined;
  /** What an old page says of its repair. */
  repair?: RepairReport | undefined;
  /** The hosts that its repair has asked about, and those of them that a blocker of the user's has stopped. */
  repairHosts?: string[] | undefined;
  stoppedHosts?: string[] | undefined;
  /** Those of them from which a style has failed. Firefox hides that from a page if the style is an import. */
  failedStyleHosts?: string[] | undefined;
  /** All upgrades, also those of hosts for which the list has no room. */
  total: number;
  upgraded: HostCount[];
  failed: HostCount[];
  plain: (HostCount & { reason: HttpReason })[];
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

function isNamedBy(repair: RepairReport | undefined, host: string): boolean {
  return repair !== undefined && (repair.missing.includes(host) || repair.failed.includes(host));
}

/** The host of each repaired subresource. A page sees a frame load even if it shows an error, but the background does not. */
export function repairedHostsIn({ repair, failed, failedStyleHosts = [] }: PageReport): string[] {
  const claimed = [...(repair?.repaired ?? []), ...(repair?.late ?? [])];
  const isUnnoticed = (host: string): boolean => failedStyleHosts.includes(host) && !isNamedBy(repair, host);
  return claimed.filter((host) => !failed.some((entry) => entry.host === host) && !isUnnoticed(host));
}

/** The hosts of the styles and scripts that the page cannot do without. What the user blocks is not missed. */
export function missingHostsIn({ repair, stoppedHosts = [], failedStyleHosts = [] }: PageReport): string[] {
  const unnoticed = failedStyleHosts.filter((host) => repair?.repaired.includes(host) && !isNamedBy(repair, host));
  return unique([...(repair?.missing ?? []), ...unnoticed]).filter((host) => !stoppedHosts.includes(host));
}

/** Every host of which something did not load over HTTPS. The missing ones come first. */
export function failedHostsIn(report: PageReport): string[] {
  const { repair, failed, stoppedHosts = [] } = report;
  const others = [...failed.map(({ host }) => host), ...(repair?.failed ?? []), ...(repair?.missed ?? [])];
  return unique([...missingHostsIn(report), ...others]).filter((host) => !stoppedHosts.includes(host));
}

/** The requests that Upshift has upgraded or repaired. */
export function securedCountOf(report: PageReport): number {
  return report.total + repairedHostsIn(report).length;
}
