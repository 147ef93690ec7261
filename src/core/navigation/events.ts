/** What a browser tells of a page load, and what Upshift does about it, in words that are the same for all browsers. */
import type { LeaveReason } from '../policy/decision.js';
import type { Failure, NetworkError } from './failure.js';
import type { Load } from './load.js';
import type { Upgrade } from './upgrade.js';

/** A tab at one moment. */
export interface TabSnapshot {
  address: string;
  isLoading: boolean;
  isErrorPage: boolean;
}

/** `time` is in milliseconds. */
export type PageEvent = { time: number } & (
  | /** The tab sets out for a new address. `upgrade` is there if that is an `http:` one that the policy upgrades. */
    { kind: 'started'; address: string; upgrade?: Upgrade | undefined }
    /** The load asks for an `http:` address, at its start or after a redirect. */
  | ({ kind: 'upgraded'; upgrade: Upgrade } & Pick<Load, 'method' | 'isForeign' | 'isProxied'>)
  | { kind: 'left-alone'; address: string; method: string; reason?: LeaveReason | undefined }
  /** A click, a key or the address bar started the load. */
  | { kind: 'user-started' }
  /** A server has answered over plain HTTP. */
  | { kind: 'answered-http' }
  | { kind: 'failed'; address: string; error: NetworkError }
  /** The page that shows has an error status, and so has the host's front page. */
  | { kind: 'unserved'; address: string; detail: string }
  /** A page shows. Firefox says so of its error pages too. */
  | { kind: 'committed'; address: string; isRedirected: boolean }
  /** Chrome's own try has failed, and it asks the user whether to go on over HTTP. */
  | { kind: 'browser-asks'; upgrade: Upgrade }
  /** The outcome of the effect `check-connection`. */
  | { kind: 'checked'; origin: string; connection: 'works' | 'uncheckable' }
  /** The tab has changed, a deadline has come, or the background has started. */
  | { kind: 'tab-read'; tab: TabSnapshot }
  | { kind: 'question-shown'; question: Asked; isBeside: boolean }
  /** The user tries again, or goes on over HTTP. */
  | { kind: 'retrying' | 'falling-back'; load: Load }
);

/** What an open question is about. */
export interface Asked {
  from: string;
  /** The address that failed last. */
  to: string;
  failure: Failure;
  method: string;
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
  /** Whether the page keeps sending the browser back to HTTP, too slowly to be interrupted. */
  isBouncing?: boolean | undefined;
}

export type PageEffect =
  /** Resumes the load at its `target`, which is always an `https:` address. */
  | { kind: 'go'; load: Load }
  | { kind: 'ask'; load: Load; question: Asked; detail: string }
  /** A load that began as `http:` has given a secure page. `arrival` is missing if the policy left it alone. */
  | { kind: 'arrived'; address: string; method: string; arrival?: Arrival }
  /** A page shows over HTTP, for the reason that held when it was asked for. */
  | { kind: 'arrived-on-http'; address: string; reason: LeaveReason }
  | { kind: 'check-connection'; origin: string }
  /** The browser's error page stands for an error status, or for a cause that was not heard. */
  | { kind: 'check-status' | 'explain-error'; address: string }
  /** The request that is starting is one round too many. */
  | { kind: 'stop-request' }
  /** From now on, `user-started` must be reported. */
  | { kind: 'watch-clicks' };
