import browser from 'webextension-polyfill';
import { hostOf, tryUrl } from '../../../core/host.js';
import { isWebUrl } from '../../../core/navigation/addresses.js';
import type { NetworkError } from '../../../core/navigation/failure.js';
import { isForeignTo, upgradeOf } from '../../../core/navigation/upgrade.js';
import { type Decision, isPackagedRedirect } from '../../../core/policy/decision.js';
import type { Background } from '../../background.js';
import { listenToCommonEvents, PAGES, PLAIN, PLAIN_PAGES, SECURE } from '../common-events.js';
import type { RequestBody } from '../../tabs/form-fields.js';
import { isFromPlainPage, isPageLoad, isRedirect, type RequestFacts, tabOf, topUrlOf } from '../requests.js';
import { isOwnQuestion } from './tab-redirects.js';
import { errorIn, networkError } from './network-errors.js';
import { noteOpener } from './tab-control.js';

type Request = browser.WebRequest.OnBeforeRequestDetailsType & RequestFacts & { proxyInfo?: { type: string } | null };
type Response = browser.WebRequest.BlockingResponse;

const { webRequest, webNavigation } = browser;
const isInternal = ({ statusCode }: { statusCode: number }): boolean => !isRedirect(statusCode);

const ofPage = (error: NetworkError, tabId: number): NetworkError =>
  error.kind === 'loop' && isOwnQuestion(tabId) ? { ...error, kind: 'blocked' } : error;

/** Translates Firefox's events, and answers for each request. */
export function listenToFirefox(background: Background): void {
  listenToCommonEvents(background, {
    headerOptions: ['requestHeaders'],
    errorOf: ({ error, tabId }) => ofPage(networkError(error), tabId),
    isInternal,
  });
  answerRequests(background);
  listenToEnds(background);
}

function answerRequests(background: Background): void {
  const { secrets, loads, watches } = background;
  // Only page loads are asked for their form data, which Firefox must parse. This listener runs before the next.
  const forms = new Map<string, RequestBody | undefined>();
  webRequest.onBeforeRequest.addListener(
    ({ method, requestId, requestBody }) =>
      void (method === 'POST' && forms.set(requestId, requestBody as RequestBody)),
    PLAIN_PAGES,
    ['requestBody'],
  );
  const answerFor = (request: Request, topHost: string | undefined): Response | Promise<Response> => {
    const form = forms.get(request.requestId);
    forms.delete(request.requestId);
    const decision = background.store.state
      .policy(request.incognito !== false)
      .decide(request.url, topHost, request.tabId, request.method);
    // A redirect would give a fetch `Origin: null`, which servers refuse.
    if (
      request.type === 'xmlhttprequest' &&
      isPackagedRedirect(decision) &&
      background.store.state.settings.level !== 'strict'
    ) {
      background.parts.stayedPlain(request, request.incognito !== false, 'browser-limit');
      return {};
    }
    if (decision.kind !== 'leave' && isPageLoad(request)) secrets.keep(request, form);
    const report = request.type === 'main_frame' ? reportPage : reportPart;
    if (report(background, request, decision) === 'loop') return { cancel: true };
    if (decision.kind === 'leave') return {};
    // `redirectUrl` would null the Origin header, break CORS and kill WebSockets.
    const response = decision.kind === 'upgrade' ? { upgradeToSecure: true } : { redirectUrl: decision.url };
    return isPageLoad(request) && request.originUrl ? noteOpener(request.tabId).then(() => response) : response;
  };
  const answer = (request: Request): Response | Promise<Response> => {
    const topHost = topHostOf(background, request);
    return topHost instanceof Promise ? topHost.then((host) => answerFor(request, host)) : answerFor(request, topHost);
  };
  webRequest.onBeforeRequest.addListener(
    // A promise holds the request while the background wakes.
    (request) =>
      background.isReady ? answer(request as Request) : background.ready.then(() => answer(request as Request)),
    { urls: ['http://*/*', 'ws://*/*'] },
    ['blocking'],
  );

  const onSecurePage = (request: RequestFacts): unknown =>
    isPageLoad(request) &&
    isNewLoad(request) &&
    loads.handle(tabOf(request), { kind: 'started', time: request.timeStamp, address: request.url });
  watches.traffic.add(webRequest.onBeforeRequest, background.whenReady(onSecurePage), { ...PAGES, ...SECURE });
}

function listenToEnds(background: Background): void {
  const { loads, parts, watches } = background;
  // HSTS and Firefox's own upgrading come after Upshift's answer.
  const onPlainRedirect = (request: RequestFacts & { statusCode: number; redirectUrl: string }): void => {
    if (request.type === 'main_frame' || !isInternal(request) || !parts.retractPlain(request)) return;
    parts.listenForEnds();
    parts.upgraded(request, {
      isPrivate: request.incognito !== false,
      isOurs: false,
      isFromPlainPage: true,
    });
  };
  webRequest.onBeforeRedirect.addListener(background.whenReady(onPlainRedirect), PLAIN);

  const onResponse = (request: RequestFacts & { statusCode: number }): void => parts.answered(request);
  watches.parts.add(webRequest.onResponseStarted, background.whenReady(onResponse), SECURE);
  const onPartError = (request: RequestFacts & { error: string }): void =>
    parts.failed(request, networkError(request.error));
  watches.parts.add(webRequest.onErrorOccurred, background.whenReady(onPartError), { urls: PAGES.urls });

  // Unlike the request's own error, this always comes before the error page. It reads "Error code 2153390067".
  type Failed = browser.WebNavigation.OnErrorOccurredDetailsType & { error?: string };
  const onNavigationError = ({ tabId, frameId, url: address, timeStamp: time, error = '' }: Failed): void => {
    if (frameId === 0 && isWebUrl(address))
      loads.handle(
        { tabId },
        { kind: 'failed', time, address, error: ofPage(errorIn(Number(/\d+/.exec(error))), tabId) },
      );
  };
  watches.traffic.add(webNavigation.onErrorOccurred, background.whenReady(onNavigationError));
}

/** The latest request for a page in each tab. It keeps its id through every redirect. */
const latestRequests = new Map<number, string>();

function isNewLoad({ tabId, requestId }: RequestFacts): boolean {
  const isNew = latestRequests.get(tabId) !== requestId;
  latestRequests.set(tabId, requestId);
  return isNew;
}

function reportPage({ store, loads, parts }: Background, request: Request, decision: Decision): 'loop' | undefined {
  const { url: address, method, timeStamp: time, originUrl, proxyInfo } = request;
  // A plain page's parts come next, and their ends must not be missed.
  if (decision.kind === 'leave') parts.listenForEnds();
  if (!isPageLoad(request)) return undefined;
  const tab = { tabId: request.tabId, isPrivate: request.incognito !== false };
  const upgrade = upgradeOf(address, decision, store.state.policy(tab.isPrivate));
  if (isNewLoad(request) && loads.handle(tab, { kind: 'started', time, address, upgrade })) return 'loop';
  const reason = decision.kind === 'leave' ? decision.reason : undefined;
  if (!upgrade) return void loads.handle(tab, { kind: 'left-alone', time, address, method, reason });
  const facts = {
    method,
    isForeign: isForeignTo(address, originUrl),
    isProxied: (proxyInfo?.type ?? 'direct') !== 'direct',
  };
  return loads.handle(tab, { kind: 'upgraded', time, upgrade, ...facts }) ? 'loop' : undefined;
}

function reportPart({ parts }: Background, request: Request, decision: Decision): 'loop' | undefined {
  const isPrivate = request.incognito !== false;
  if (decision.kind === 'leave') return void parts.stayedPlain(request, isPrivate, decision.reason);
  parts.listenForEnds();
  const loop = parts.upgraded(request, {
    isPrivate,
    isOurs: true,
    isFromPlainPage: isFromPlainPage(request),
  });
  return loop === undefined ? undefined : 'loop';
}

/** The host of the page at the top of the request's frame tree; undefined if the request loads that page. */
function topHostOf({ store }: Background, request: Request): string | undefined | Promise<string> {
  if (request.type === 'main_frame') return undefined;
  if (!store.state.policy(true).dependsOnPage) return '';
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
