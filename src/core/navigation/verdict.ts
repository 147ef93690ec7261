import { isWebUrl } from './addresses.js';
import { missingHostsIn, type PageReport, repairedHostsIn } from './page-report.js';

/** How a tab's page stands. The icon, the popup and the report all show this one answer. */
export type Verdict =
  | 'none'
  /** Upshift's question shows. */
  | 'failed'
  /** The browser's error page shows, or the server's. */
  | 'error'
  | 'insecure'
  /** A plain page with parts that failed. */
  | 'insecure-broken'
  /** A secure page with a script that was repaired too late, and one that lacks a style or a script that it needs. */
  | 'late'
  | 'broken'
  /** A secure page that keeps going back to its `http:` address. */
  | 'bouncing'
  | 'repaired'
  /** `guarded`: the browser upgraded it first, and Upshift would have stopped a fallback. */
  | 'upgraded'
  | 'guarded'
  | 'secure';

export interface Showing {
  address: string;
  isErrorPage: boolean;
  isQuestion: boolean;
}

export function verdictOf({ address, isErrorPage, isQuestion }: Showing, report: PageReport): Verdict {
  const { arrival, errorStatus, repair, failed } = report;
  if (isQuestion) return 'failed';
  if (!isWebUrl(address)) return 'none';
  if (isErrorPage || errorStatus) return 'error';
  if (address.startsWith('http:')) return failed.length > 0 ? 'insecure-broken' : 'insecure';
  if (missingHostsIn(report).length > 0) return 'broken';
  if (repair?.late.length) return 'late';
  if (arrival?.isBouncing) return 'bouncing';
  if (repairedHostsIn(report).length > 0) return 'repaired';
  return !arrival ? 'secure' : arrival.by === 'browser' ? 'guarded' : 'upgraded';
}

/** Whether the page uses HTTPS, and it and its parts loaded. */
export function isWell(verdict: Verdict): boolean {
  return ['repaired', 'upgraded', 'guarded', 'secure'].includes(verdict);
}
