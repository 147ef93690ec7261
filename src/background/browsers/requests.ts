import { addressKey, withoutCredentials } from '../../core/navigation/addresses.js';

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
  /** The page that started it, in Chromium's words and in Firefox's. */
  initiator?: string | undefined;
  originUrl?: string | undefined;
  incognito?: boolean | undefined;
  documentUrl?: string | undefined;
  frameAncestors?: { url: string }[] | undefined;
}

export function isRedirect(status: number): boolean {
  return [301, 302, 303, 307, 308].includes(status);
}

export function isFromHttpPage({ initiator, originUrl }: RequestFacts): boolean {
  return (initiator ?? originUrl ?? 'http:').startsWith('http:');
}

/** A prerendered page is a main frame too, but is not the tab's. */
export function isPageLoad({ type, frameId, tabId }: RequestFacts): boolean {
  return type === 'main_frame' && frameId === 0 && tabId >= 0;
}

/** The page at the top of a subresource's frame tree, where the browser tells. */
export function topUrlOf({ frameAncestors, documentUrl }: RequestFacts): string | undefined {
  return frameAncestors?.at(-1)?.url ?? documentUrl;
}

/**
 * The document in whose report a request is noted. Browsers do not report requests and page changes in order, so the
 * tab alone would not do. A frame may come and go, so its requests go to its parent. An address stands in for a missing id.
 */
export function documentOf(request: RequestFacts): string {
  return request.parentDocumentId ?? request.documentId ?? addressKey(topUrlOf(request) ?? '');
}

export function addressWithPassword({ url }: RequestFacts): string | undefined {
  return url === withoutCredentials(url) ? undefined : url;
}
