import browser from 'webextension-polyfill';
import { isWebUrl, withoutViewSource } from '../../core/navigation/addresses.js';
import type { NetworkError } from '../../core/navigation/failure.js';
import type { TabRunner } from '../tab-runner.js';
import type { Subresources } from '../tabs/subresources.js';
import type { TabRecords } from '../tabs/tab-records.js';
import type { Toolbar } from '../tabs/toolbar.js';
import type { Readiness } from '../timing.js';
import { isPageLoad, isRedirect, type RequestFacts } from './requests.js';
import type { Watches } from './watch.js';

const ANY = ['http://*/*', 'https://*/*'];
export const HTTP = { urls: ['http://*/*'] };
export const HTTPS = { urls: ['https://*/*'] };
export const PAGES = { urls: ANY, types: ['main_frame'] } satisfies browser.WebRequest.RequestFilter;
export const HTTP_PAGES = { ...PAGES, ...HTTP };
const FRAMES = { urls: ANY, types: ['main_frame', 'sub_frame'] };

/** Where a browser's events go. Nothing here calls back into the code that listens. */
export interface TabListening {
  records: TabRecords;
  runner: TabRunner;
  subresources: Subresources;
  toolbar: Toolbar;
  watches: Watches;
  readiness: Readiness;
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
export function listenToCommonEvents(listening: TabListening, dialect: Dialect): void {
  listenAlways(listening, dialect);
  listenAfterHttp(listening, dialect);
}

/** These can wake the background, so none of them fires for a secure page that loads. */
function listenAlways({ records, runner, toolbar, watches, readiness }: TabListening, dialect: Dialect): void {
  const { webRequest, webNavigation } = browser;

  const onHttpAnswer = readiness.defer((request: Answered) => {
    const { url: address, statusCode: status, redirectUrl: redirectsTo, timeStamp: time } = request;
    if (!isPageLoad(request) || (redirectsTo && dialect.isInternal(request))) return;
    runner.dispatch(records.tabOf(request), {
      kind: 'http-answer',
      time,
      answer: { address, status, redirectsTo, time },
    });
  });
  webRequest.onResponseStarted.addListener(onHttpAnswer, HTTP_PAGES);
  webRequest.onBeforeRedirect.addListener(onHttpAnswer, HTTP_PAGES);

  const onError = readiness.defer((request: RequestFacts & { error: string }) => {
    const error = dialect.errorOf(request);
    if (!isPageLoad(request) || error.kind === 'cancelled') return;
    runner.dispatch(records.tabOf(request), { kind: 'failed', time: request.timeStamp, address: request.url, error });
    // The browser's error page is on its way, and its icon must not stay green.
    watches.traffic.prolong();
    toolbar.refresh(request.tabId);
  });
  webRequest.onErrorOccurred.addListener(onError, PAGES);

  // Back can bring an HTTP page to life with no request, and its icon must still say that it is not encrypted.
  webNavigation.onCommitted.addListener(({ tabId, frameId }) => void (frameId === 0 && toolbar.refresh(tabId)), {
    url: [{ schemes: ['http'] }],
  });
}

function listenAfterHttp(listening: TabListening, dialect: Dialect): void {
  const { webRequest, webNavigation } = browser;
  const { records, runner, subresources, toolbar, watches, readiness } = listening;

  const onRequest = (request: RequestFacts): void => {
    const initiator = request.initiator ?? request.originUrl;
    if (isPageLoad(request) && isWebUrl(initiator))
      runner.dispatch(records.tabOf(request), {
        kind: 'sent-on',
        time: request.timeStamp,
        initiator,
        address: request.url,
      });
  };
  watches.traffic.add(webRequest.onBeforeRequest, readiness.defer(onRequest), PAGES);

  const onHeaders = (request: Answered): void => {
    const { url: address, statusCode: status, timeStamp: time } = request;
    if (isPageLoad(request) && !isRedirect(status))
      runner.dispatch(records.tabOf(request), { kind: 'https-answer', time, address, status });
  };
  watches.traffic.add(webRequest.onHeadersReceived, readiness.defer(onHeaders), { ...PAGES, ...HTTPS });

  const onCommitted = (details: browser.WebNavigation.OnCommittedDetailsType): void => {
    const { tabId, frameId, url, timeStamp: time } = details;
    const address = withoutViewSource(url);
    if (frameId !== 0) return;
    const isRedirected = details.transitionQualifiers?.includes('server_redirect') === true;
    if (isWebUrl(address))
      runner.dispatch(records.tabOf({ tabId }), { kind: 'committed', time, address, isRedirected });
    else runner.readIfLoading(records.tabOf({ tabId }));
    toolbar.refresh(tabId);
  };
  watches.traffic.add(webNavigation.onCommitted, readiness.defer(onCommitted));

  // Firefox tells an error page only by its icon, which comes last.
  const readIfLoading = readiness.defer((tabId: number) => runner.readIfLoading(records.tabOf({ tabId })));
  const onUpdated = (tabId: number, { status, favIconUrl }: browser.Tabs.OnUpdatedChangeInfoType): void => {
    if (status !== 'complete' && !favIconUrl?.startsWith('chrome:')) return;
    readIfLoading(tabId);
    toolbar.refresh(tabId);
  };
  watches.traffic.add(browser.tabs.onUpdated, onUpdated);

  // Browsers add this header to a secure load that a click, a key or the address bar started.
  const onHeadersSent = (request: RequestFacts & { requestHeaders?: { name: string }[] | undefined }): void => {
    if (!request.requestHeaders?.some(({ name }) => name.toLowerCase() === 'sec-fetch-user')) return;
    if (isPageLoad(request)) runner.dispatch(records.tabOf(request), { kind: 'user-started', time: request.timeStamp });
    else subresources.userStarted(request);
  };
  watches.clicks.add(webRequest.onSendHeaders, readiness.defer(onHeadersSent), FRAMES, dialect.headerOptions);
}
