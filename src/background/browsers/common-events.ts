import browser from 'webextension-polyfill';
import { isWebUrl, withoutViewSource } from '../../core/navigation/addresses.js';
import type { NetworkError } from '../../core/navigation/failure.js';
import type { Proof } from '../consent/consent-checks.js';
import type { PageLoads } from '../tabs/page-loads.js';
import type { Subresources } from '../tabs/subresources.js';
import { isPageLoad, isRedirect, type RequestFacts, tabOf } from './requests.js';
import type { TabRecords } from '../tabs/tab-records.js';
import type { Toolbar } from '../tabs/toolbar.js';
import type { Watches } from './watch.js';

const ANY = ['http://*/*', 'https://*/*'];
export const PLAIN = { urls: ['http://*/*'] };
export const SECURE = { urls: ['https://*/*'] };
export const PAGES = { urls: ANY, types: ['main_frame'] } satisfies browser.WebRequest.RequestFilter;
export const PLAIN_PAGES = { ...PAGES, ...PLAIN };
const FRAMES = { urls: ANY, types: ['main_frame', 'sub_frame'] };

interface Needs {
  loads: PageLoads;
  parts: Subresources;
  proof: Proof;
  tabs: TabRecords;
  toolbar: Toolbar;
  watches: Watches;
  whenReady<T>(handle: (details: T) => unknown): (details: T) => void;
}

interface Dialect {
  /** The options that make the browser show `Sec-Fetch-User`. */
  headerOptions: string[];
  errorOf(request: RequestFacts & { error: string }): NetworkError;
  /** Whether a redirect came from the browser or an extension, and not from a server. */
  isInternal(request: RequestFacts & { statusCode: number; statusLine: string }): boolean;
}

type Answered = RequestFacts & { statusCode: number; statusLine: string; redirectUrl?: string };

/** Translates the events that mean the same in every browser. */
export function listenToCommonEvents(needs: Needs, dialect: Dialect): void {
  listenAlways(needs, dialect);
  listenAfterHttp(needs, dialect);
}

/** These can wake the background, so none of them fires for a secure page that loads. */
function listenAlways(needs: Needs, dialect: Dialect): void {
  const { webRequest, webNavigation } = browser;
  const { loads, proof, tabs, toolbar, watches } = needs;

  const onPlainAnswer = needs.whenReady((request: Answered) => {
    const { url: address, statusCode: status, redirectUrl: redirectsTo, timeStamp: time } = request;
    if (!isPageLoad(request) || (redirectsTo && dialect.isInternal(request))) return undefined;
    loads.handle(tabOf(request), { kind: 'answered-http', time });
    return proof.answeredPlain(tabs.known(tabOf(request)), { address, status, redirectsTo });
  });
  webRequest.onResponseStarted.addListener(onPlainAnswer, PLAIN_PAGES);
  webRequest.onBeforeRedirect.addListener(onPlainAnswer, PLAIN_PAGES);

  const onError = needs.whenReady((request: RequestFacts & { error: string }) => {
    const error = dialect.errorOf(request);
    if (!isPageLoad(request) || error.kind === 'cancelled') return;
    loads.handle(tabOf(request), { kind: 'failed', time: request.timeStamp, address: request.url, error });
    // The browser's error page is on its way, and its icon must not stay green.
    watches.traffic.prolong();
    toolbar.refresh(request.tabId);
  });
  webRequest.onErrorOccurred.addListener(onError, PAGES);

  // Back can bring a plain page to life with no request, and its icon must still say that it is plain.
  webNavigation.onCommitted.addListener(({ tabId, frameId }) => void (frameId === 0 && toolbar.refresh(tabId)), {
    url: [{ schemes: ['http'] }],
  });
}

function listenAfterHttp(needs: Needs, dialect: Dialect): void {
  const { webRequest, webNavigation } = browser;
  const { loads, parts, proof, tabs, toolbar, watches } = needs;

  const onRequest = (request: RequestFacts): unknown => {
    const initiator = request.initiator ?? request.originUrl;
    return (
      isPageLoad(request) && isWebUrl(initiator) && proof.leaves(tabs.known(tabOf(request)), initiator, request.url)
    );
  };
  watches.traffic.add(webRequest.onBeforeRequest, needs.whenReady(onRequest), PAGES);

  const onHeaders = (request: Answered): unknown =>
    isPageLoad(request) &&
    !isRedirect(request.statusCode) &&
    tabs.keepStatus(request.tabId, request.url, request.statusCode);
  watches.traffic.add(webRequest.onHeadersReceived, needs.whenReady(onHeaders), { ...PAGES, ...SECURE });

  const onCommitted = (details: browser.WebNavigation.OnCommittedDetailsType): void => {
    const { tabId, frameId, url, timeStamp: time } = details;
    const address = withoutViewSource(url);
    if (frameId !== 0) return;
    const isRedirected = details.transitionQualifiers?.includes('server_redirect') === true;
    if (isWebUrl(address)) loads.handle({ tabId }, { kind: 'committed', time, address, isRedirected });
    else loads.lookSoon(tabId);
    toolbar.refresh(tabId);
  };
  watches.traffic.add(webNavigation.onCommitted, needs.whenReady(onCommitted));

  // Firefox tells an error page only by its icon, which comes last.
  const onUpdated = (tabId: number, { status, favIconUrl }: browser.Tabs.OnUpdatedChangeInfoType): void => {
    if (status !== 'complete' && !favIconUrl?.startsWith('chrome:')) return;
    needs.whenReady(() => loads.lookSoon(tabId))(undefined);
    toolbar.refresh(tabId);
  };
  watches.traffic.add(browser.tabs.onUpdated, onUpdated);

  // Browsers add this header to a secure load that a click, a key or the address bar started.
  const onHeadersSent = (request: RequestFacts & { requestHeaders?: { name: string }[] | undefined }): void => {
    if (!request.requestHeaders?.some(({ name }) => name.toLowerCase() === 'sec-fetch-user')) return;
    if (isPageLoad(request)) loads.handle(tabOf(request), { kind: 'user-started', time: request.timeStamp });
    else parts.userStarted(request);
  };
  watches.clicks.add(webRequest.onSendHeaders, needs.whenReady(onHeadersSent), FRAMES, dialect.headerOptions);
}
