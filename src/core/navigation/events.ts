/** What a browser tells of a page load, and what Upshift does about it, in words that are the same for all browsers. */
import type { RuleSource } from '../policy/decision.js';

/** The ways in which HTTPS can fail where plain HTTP might have worked. */
export const FAILURES = ['connection', 'tls', 'certificate', 'loop', 'hang'] as const;
export type Failure = (typeof FAILURES)[number];

export interface NetworkError {
  /** `blocked`: it never left this computer. `other`: anything else that is no fault of HTTPS. */
  kind: Failure | 'unknown-host' | 'cancelled' | 'blocked' | 'other';
  /** The browser's own code or words. */
  detail: string;
}

export function isFailure(kind: NetworkError['kind']): kind is Failure {
  return (FAILURES as readonly string[]).includes(kind);
}

/** What the policy makes of an `http:` page. No address here holds credentials. */
export interface Upgrade {
  from: string;
  to: string;
  source: RuleSource;
  /** Other `https:` addresses to try, in order, if `to` fails. */
  nextTries: string[];
}

/** A tab at one moment. */
export interface TabSnapshot {
  address: string;
  isLoading: boolean;
  isErrorPage: boolean;
}

interface Request {
  requestId: string;
  address: string;
}

/** `time` is in milliseconds. */
export type PageEvent = { time: number } & (
  | /** The tab is on its way to an `http:` page, for which the browser may try HTTPS before it asks Upshift. */
    { kind: 'navigating'; upgrade: Upgrade; requestId?: string | undefined }
    /** Without a `requestId`, the request is yet to be made. */
  | { kind: 'upgraded'; upgrade: Upgrade; method: string; requestId?: string; isFromPlainPage?: boolean }
  /** The request goes to this address, or has been redirected to it. */
  | ({ kind: 'sent' | 'redirected' } & Request)
  /** A click, a key or the address bar started the request. */
  | { kind: 'user-started'; requestId: string }
  /** The server has sent the headers of a page or a download. */
  | ({ kind: 'answered' } & Request)
  | ({ kind: 'failed'; error: NetworkError } & Request)
  /** The browser is putting up its error page. It may know more of the failure now. */
  | { kind: 'error-page'; failure?: Failure | undefined }
  | { kind: 'committed'; address: string }
  /** The browser's own try has failed, and it asks the user whether to go on over HTTP. */
  | { kind: 'browser-asks'; upgrade: Upgrade }
  /** The outcome of the effect `check-connection`. */
  | { kind: 'checked'; origin: string; connection: 'works' | 'uncheckable' }
  | { kind: 'warning-shown' | 'retrying' }
  /** Time has passed. `tab` is undefined if it has closed. */
  | { kind: 'tick'; tab: TabSnapshot | undefined }
);

export interface Warning {
  upgrade: Upgrade;
  method: string;
  failure: Failure;
  detail: string;
  /** The addresses that failed, in order. */
  failed: string[];
}

/** How a page came to be on HTTPS. */
export interface Arrival {
  upgrade: Upgrade;
  method: string;
  /** Where it ended. The page may change its own address later. */
  address: string;
  /** `browser`: it tried HTTPS first, and Upshift only stood ready to stop a fallback. */
  by: 'upshift' | 'browser';
  /** The address that worked after the first had failed. */
  movedTo?: string | undefined;
}

/** `replaces` says that the tab's current entry in the history belongs to this load. */
export type PageEffect =
  | { kind: 'go'; address: string; replaces: boolean }
  | { kind: 'warn'; warning: Warning; replaces: boolean }
  | { kind: 'count'; upgrade: Upgrade }
  | { kind: 'mark-page'; arrival: Arrival }
  | { kind: 'check-connection'; origin: string }
  /** The request that was just upgraded is one round too many. */
  | { kind: 'stop-request' }
  /** From now on, `user-started` must be reported. */
  | { kind: 'watch-clicks' }
  /** The browser's question begins, or ends with the user's yes or without it. */
  | { kind: 'browser-question'; upgrade: Upgrade; outcome: 'open' | 'accepted' | 'dropped' };
