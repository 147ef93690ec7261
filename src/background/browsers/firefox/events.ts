import browser from 'webextension-polyfill';
import { hostOf, tryUrl } from '../../../core/host.js';
import { isWebUrl } from '../../../core/navigation/addresses.js';
import type { NetworkError } from '../../../core/navigation/failure.js';
import { isForeignTo, upgradeOf } from '../../../core/navigation/upgrade.js';
import { type Decision, isPackagedRedirect } from '../../../core/policy/decision.js';
import type { Policy } from '../../../core/policy/policy.js';
import type { Store } from '../../settings/store.js';
import type { TabRecord, TabRecords } from '../../tabs/tab-records.js';
import { HTTP, HTTPS, listenToCommonEvents, PAGES, type TabListening } from '../common-events.js';
import {
  addressWithPassword,
  isFromHttpPage,
  isPageLoad,
  isRedirect,
  type RequestFacts,
  topUrlOf,
} from '../requests.js';
import { errorIn, networkError } from './network-errors.js';
import { DIRECT, type Proxied, routeOf } from './own-route.js';
import { noteOpener } from './tab-control.js';
import { isFirefoxAsking } from './tab-redirects.js';

type Request = RequestFacts & Proxied;
type Response = browser.WebRequest.BlockingResponse;

const isInternal = ({ statusCode }: { statusCode: number }): boolean => !isRedirect(statusCode);

function errorOfPage(records: TabRecords, tabId: number, error: NetworkError): NetworkError {
  return error.kind === 'loop' && isFirefoxAsking(records.find(tabId)?.redirect)
    ? { ...error, kind: 'blocked' }
    : error;
}

/** Translates Firefox's events, and answers for each request. */
export function listenToFirefox(store: Store, listening: TabListening): void {
  listenToCommonEvents(listening, {
    headerOptions: ['requestHeaders'],
    errorOf: ({ error, tabId }) => errorOfPage(listening.records, tabId, networkError(error)),
    isInternal,
  });
  answerRequests(store, listening);
  listenToEnds(listening);
}

/** Says whether the request begins a new load. One keeps its id through every redirect. */
function notePageRequest(record: TabRecord, request: Request): boolean {
  const isNew = record.requestId !== request.requestId;
  record.requestId = request.requestId;
  record.route = routeOf(request);
  return isNew;
}

function answerRequests(store: Store, listening: TabListening): void {
  const { records, runner, subresources, watches, readiness } = listening;
  const answerFor = (request: Request, topHost: string | undefined): Response | Promise<Response> => {
    const tab = records.tabOf(request);
    const policy = tab.mode.policy();
    const decision = policy.decide(request.url, topHost, request.tabId, request.method);
    // A redirect would give a fetch `Origin: null`, which servers refuse.
    if (request.type === 'xmlhttprequest' && isPackagedRedirect(decision) && policy.settings.level !== 'strict') {
      subresources.stayedOnHttp(request, 'browser-limit');
      return {};
    }
    const report = request.type === 'main_frame' ? reportPage : reportSubresource;
    if (report(listening, request, decision) === 'loop') return { cancel: true };
    if (decision.kind === 'leave') return {};
    // `redirectUrl` would null the Origin header, break CORS and kill WebSockets.
    const response = decision.kind === 'upgrade' ? { upgradeToSecure: true } : { redirectUrl: decision.url };
    if (!isPageLoad(request) || !request.originUrl) return response;
    return noteOpener(request.tabId, records.recordOf(tab)).then(() => response);
  };
  const answer = (request: Request): Response | Promise<Response> => {
    // The private policy has every allowance.
    const topHost = topHostOf(store.state.policy(true), request);
    return topHost instanceof Promise ? topHost.then((host) => answerFor(request, host)) : answerFor(request, topHost);
  };
  browser.webRequest.onBeforeRequest.addListener(
    // A promise holds the request while the background wakes.
    (request) =>
      readiness.isReady ? answer(request as Request) : readiness.ready.then(() => answer(request as Request)),
    { urls: ['http://*/*', 'ws://*/*'] },
    ['blocking'],
  );

  const onSecurePage = (request: RequestFacts): void => {
    // A tab without a record has no load that this could end.
    const record = isPageLoad(request) ? records.find(request.tabId) : undefined;
    if (record && notePageRequest(record, request))
      runner.dispatch(records.tabOf(request), { kind: 'started', time: request.timeStamp, address: request.url });
  };
  watches.traffic.add(browser.webRequest.onBeforeRequest, readiness.defer(onSecurePage), { ...PAGES, ...HTTPS });
}

function listenToEnds({ records, runner, subresources, watches, readiness }: TabListening): void {
  const { webRequest, webNavigation } = browser;
  // HSTS and Firefox's own upgrading come after Upshift's answer.
  const onHttpRedirect = (request: RequestFacts & { statusCode: number; redirectUrl: string }): void => {
    if (request.type === 'main_frame' || !isInternal(request) || !subresources.retractHttp(request)) return;
    subresources.listenForEnds();
    subresources.upgraded(request, { isOurs: false, isFromHttpPage: true });
  };
  webRequest.onBeforeRedirect.addListener(readiness.defer(onHttpRedirect), HTTP);

  const onResponse = (request: RequestFacts & { statusCode: number }): void => subresources.answered(request);
  watches.subresources.add(webRequest.onResponseStarted, readiness.defer(onResponse), HTTPS);
  const onError = (request: RequestFacts & { error: string }): void =>
    subresources.failed(request, networkError(request.error));
  watches.subresources.add(webRequest.onErrorOccurred, readiness.defer(onError), { urls: PAGES.urls });

  // Unlike the request's own error, this always comes before the error page. It reads "Error code 2153390067".
  type Failed = browser.WebNavigation.OnErrorOccurredDetailsType & { error?: string };
  const onNavigationError = ({ tabId, frameId, url: address, timeStamp: time, error: text = '' }: Failed): void => {
    if (frameId !== 0 || !isWebUrl(address)) return;
    const error = errorOfPage(records, tabId, errorIn(Number(/\d+/.exec(text))));
    runner.dispatch(records.tabOf({ tabId }), { kind: 'failed', time, address, error });
  };
  watches.traffic.add(webNavigation.onErrorOccurred, readiness.defer(onNavigationError));
}

function reportPage(
  { records, runner, subresources }: TabListening,
  request: Request,
  decision: Decision,
): 'loop' | undefined {
  const { url: address, method, timeStamp: time, originUrl } = request;
  // An HTTP page's subresources come next, and their ends must not be missed.
  if (decision.kind === 'leave') subresources.listenForEnds();
  if (!isPageLoad(request)) return undefined;
  const tab = records.tabOf(request);
  const record = records.recordOf(tab);
  const upgrade = upgradeOf(address, decision, tab.mode.policy());
  if (notePageRequest(record, request) && runner.dispatch(tab, { kind: 'started', time, address, upgrade }))
    return 'loop';
  const reason = decision.kind === 'leave' ? decision.reason : undefined;
  if (!upgrade) return void runner.dispatch(tab, { kind: 'left-alone', time, address, method, reason });
  record.addressWithPassword = addressWithPassword(request);
  const isForeign = isForeignTo(address, originUrl);
  const isProxied = record.route !== DIRECT;
  return runner.dispatch(tab, { kind: 'upgraded', time, upgrade, method, isForeign, isProxied }) ? 'loop' : undefined;
}

function reportSubresource({ subresources }: TabListening, request: Request, decision: Decision): 'loop' | undefined {
  if (decision.kind === 'leave') return void subresources.stayedOnHttp(request, decision.reason);
  subresources.listenForEnds();
  const loop = subresources.upgraded(request, { isOurs: true, isFromHttpPage: isFromHttpPage(request) });
  return loop === undefined ? undefined : 'loop';
}

/** The host of the page at the top of the request's frame tree; undefined if the request loads that page. */
function topHostOf(policy: Policy, request: Request): string | undefined | Promise<string> {
  if (request.type === 'main_frame') return undefined;
  if (!policy.dependsOnPage) return '';
  const hostIn = (address = ''): string => {
    const url = tryUrl(address.replace(/^blob:/, ''));
    return url ? hostOf(url) : '';
  };
  const own = hostIn(topUrlOf(request) ?? request.originUrl);
  // A worker in a frame has no ancestors, but has a tab.
  if (request.frameId === 0 || request.tabId < 0 || request.frameAncestors?.length) return own;
  return browser.tabs.get(request.tabId).then(
    ({ url }) => hostIn(url),
    () => own,
  );
}
