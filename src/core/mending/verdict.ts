import { isWebUrl } from '../navigation/addresses.js';
import type { PageReport } from '../navigation/page-report.js';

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
  /** A secure page whose `http:` parts the browser has blocked, and one with parts that have no HTTPS. */
  | 'blocked'
  | 'broken'
  /** A secure page that keeps going back to its `http:` address. */
  | 'bouncing'
  | 'mended'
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
  const { arrival, errorStatus, mending, failed } = report;
  if (isQuestion) return 'failed';
  if (!isWebUrl(address)) return 'none';
  if (address.startsWith('http:')) return failed.length > 0 ? 'insecure-broken' : 'insecure';
  if (isErrorPage || errorStatus) return 'error';
  if (mending === 'blocked') return 'blocked';
  if (mending === 'stuck' || failed.length > 0) return 'broken';
  if (arrival?.isBouncing) return 'bouncing';
  if (mending === 'mended') return 'mended';
  return !arrival ? 'secure' : arrival.by === 'browser' ? 'guarded' : 'upgraded';
}

/** Whether the page uses HTTPS, and it and its parts loaded. */
export function isWell(verdict: Verdict): boolean {
  return ['mended', 'upgraded', 'guarded', 'secure'].includes(verdict);
}
