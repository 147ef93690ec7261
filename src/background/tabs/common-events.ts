import browser from 'webextension-polyfill';
import { isWebUrl } from '../../core/navigation/addresses.js';
import type { PageLoads } from './page-loads.js';
import type { PageParts } from './page-parts.js';
import { isPageLoad, type RequestFacts } from './requests.js';
import type { Toolbar } from './toolbar.js';
import type { Watches } from './watch.js';

const ANY = ['http://*/*', 'https://*/*'];
export const PLAIN = { urls: ['http://*/*'] };
export const SECURE = { urls: ['https://*/*'] };
export const PAGES = { urls: ANY, types: ['main_frame'] } satisfies browser.WebRequest.RequestFilter;
const FRAMES = { urls: ANY, types: ['main_frame', 'sub_frame'] };

interface Needs {
  loads: PageLoads;
  parts: PageParts;
  toolbar: Toolbar;
  watches: Watches;
  whenReady<T>(handle: (details: T) => unknown): (details: T) => void;
}

/** The part of a page's event that names its request. */
export function requestIn({ requestId, url, timeStamp }: RequestFacts): {
  requestId: string;
  address: string;
  time: number;
} {
  return { requestId, address: url, time: timeStamp };
}

const isRedirect = (status: number): boolean => [301, 302, 303, 307, 308].includes(status);

/** Translates the events that mean the same in every browser. `headerOptions` make the browser show `Sec-Fetch-User`. */
export function watchCommonEvents(needs: Needs, headerOptions: string[]): void {
  const { webRequest, webNavigation } = browser;
  const { loads, parts, toolbar, watches } = needs;

  const onSent = (request: RequestFacts): unknown =>
    isPageLoad(request) && loads.handle(request, { kind: 'sent', ...requestIn(request) });
  watches.traffic.add(webRequest.onSendHeaders, needs.whenReady(onSent), { ...PAGES, ...SECURE });

  const onHeaders = (request: RequestFacts & { statusCode: number }): unknown =>
    isPageLoad(request) &&
    !isRedirect(request.statusCode) &&
    loads.handle(request, { kind: 'answered', ...requestIn(request) });
  watches.traffic.add(webRequest.onHeadersReceived, needs.whenReady(onHeaders), PAGES);

  const onCommitted = ({ tabId, frameId, url, timeStamp }: browser.WebNavigation.OnCommittedDetailsType): void => {
    if (frameId !== 0) return;
    if (isWebUrl(url)) loads.handle({ tabId }, { kind: 'committed', address: url, time: timeStamp });
    toolbar.refresh(tabId);
  };
  watches.traffic.add(webNavigation.onCommitted, needs.whenReady(onCommitted));
  // Back can bring a plain page to life with no request, and its icon must still say that it is plain.
  webNavigation.onCommitted.addListener(({ tabId, frameId }) => void (frameId === 0 && toolbar.refresh(tabId)), {
    url: [{ schemes: ['http'] }],
  });

  // Browsers add this header to a secure load that a click, a key or the address bar started.
  const onHeadersSent = (request: RequestFacts & { requestHeaders?: { name: string }[] | undefined }): void => {
    if (!request.requestHeaders?.some(({ name }) => name.toLowerCase() === 'sec-fetch-user')) return;
    if (isPageLoad(request)) loads.handle(request, { kind: 'user-started', ...requestIn(request) });
    else parts.userStarted(request);
  };
  watches.clicks.add(webRequest.onSendHeaders, needs.whenReady(onHeadersSent), FRAMES, headerOptions);
}
