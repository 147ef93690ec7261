import { hostOf } from '../../core/host.js';
import type { RuleSource } from '../../core/policy/decision.js';

/** The part of a request's details that the background uses. Not every browser or event gives the optional ones. */
export interface RequestFacts {
  requestId: string;
  tabId: number;
  frameId: number;
  type: string;
  method: string;
  url: string;
  timeStamp: number;
  documentId?: string | undefined;
  parentDocumentId?: string | undefined;
  documentLifecycle?: string | undefined;
  /** Who asked for it: in Chromium, and in Firefox. */
  initiator?: string | undefined;
  originUrl?: string | undefined;
  /** Firefox's way of telling the tab's page. */
  documentUrl?: string | undefined;
  frameAncestors?: { url: string }[] | undefined;
}

export interface Upgrade {
  from: string;
  to: string;
  source: RuleSource;
}

export const hostIn = (url: string): string => hostOf(new URL(url));

export function isWebUrl(url: string | undefined): url is `http${string}` {
  return url !== undefined && /^https?:\/\//.test(url);
}

/** Events spell one address with and without credentials, fragment and trailing dot. */
export function addressKey(url: string): string {
  return url
    .split('#', 1)[0]!
    .replace(/\/\/(?:[^/]*@)?([^/]*?)\.*\//, '//$1/')
    .slice(0, 2000);
}

/** A prerendered page is a main frame too, but is not the tab's. */
export function isPageLoad({ type, frameId, tabId }: RequestFacts): boolean {
  return type === 'main_frame' && frameId === 0 && tabId >= 0;
}

/** In Firefox, the page at the top of a subresource's frame tree. */
export function topUrlOf({ frameAncestors, documentUrl }: RequestFacts): string | undefined {
  return frameAncestors?.at(-1)?.url ?? documentUrl;
}
