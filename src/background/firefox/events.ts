import browser from 'webextension-polyfill';
import { hostOf, tryUrl } from '../../core/host.js';
import { isWebUrl } from '../../core/navigation/addresses.js';
import type { PageEvent } from '../../core/navigation/events.js';
import { upgradeOf } from '../../core/navigation/upgrade.js';
import type { Decision } from '../../core/policy/decision.js';
import type { Background } from '../background.js';
import { PAGES, PLAIN, requestIn, SECURE, watchCommonEvents } from '../tabs/common-events.js';
import { isPageLoad, type RequestFacts, topUrlOf } from '../tabs/requests.js';
import { BINDING_ABORTED, failureIn, networkError } from './network-errors.js';

type Request = browser.WebRequest.OnBeforeRequestDetailsType & RequestFacts;
type Response = browser.WebRequest.BlockingResponse;

const { webRequest, webNavigation } = browser;

/** Translates Firefox's events, and answers for each request. */
export function listenToFirefox(background: Background): void {
  const { loads, parts, secrets, watches } = background;
  watchCommonEvents(background, ['requestHeaders']);

  // Only page loads are asked for their form data, which Firefox must parse. This listener runs before the next.
  const forms = new Map<string, Record<string, unknown[]> | undefined>();
  webRequest.onBeforeRequest.addListener(
    ({ method, requestId, requestBody }) =>
      void (method === 'POST' && forms.set(requestId, requestBody?.formData as never)),
    { ...PAGES, ...PLAIN },
    ['requestBody'],
  );
  const answerFor = (request: Request, topHost: string | undefined): Response => {
    const form = forms.get(request.requestId);
    forms.delete(request.requestId);
    const decision = background.store.state
      .policy(request.incognito !== false)
      .decide(request.url, topHost, request.tabId, request.method);
    if (decision.kind !== 'leave' && isPageLoad(request)) secrets.keep(request, form);
    if (report(background, request, decision) === 'loop') return { cancel: true };
    // `redirectUrl` would null the Origin header, break CORS and kill WebSockets.
    return decision.kind === 'leave'
      ? {}
      : decision.kind === 'upgrade'
        ? { upgradeToSecure: true }
        : { redirectUrl: decision.url };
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

  // HSTS and Firefox's own upgrading come after that answer. Their redirects have no status, as no server sent them.
  const onPlainRedirect = (request: RequestFacts & { statusCode: number }): unknown =>
    request.statusCode || parts.retractPlain(request);
  webRequest.onBeforeRedirect.addListener(background.whenReady(onPlainRedirect), PLAIN);

  const onRedirect = (request: RequestFacts & { redirectUrl: string }): unknown =>
    isWebUrl(request.redirectUrl) &&
    loads.handle(request, { kind: 'redirected', ...requestIn(request), address: request.redirectUrl });
  watches.traffic.add(webRequest.onBeforeRedirect, background.whenReady(onRedirect), { ...PAGES, ...SECURE });
  const onResponse = (request: RequestFacts): void => parts.answered(request);
  watches.parts.add(webRequest.onResponseStarted, background.whenReady(onResponse), SECURE);

  type Failed = RequestFacts & { error: string };
  const failureOf = (request: Failed): PageEvent & { kind: 'failed' } => ({
    kind: 'failed',
    ...requestIn(request),
    error: networkError(request.error),
  });
  const onPageError = (request: Failed): unknown => isPageLoad(request) && loads.handle(request, failureOf(request));
  watches.traffic.add(webRequest.onErrorOccurred, background.whenReady(onPageError), PAGES);
  const onPartError = (request: Failed): unknown => parts.handle(request.requestId, failureOf(request));
  watches.parts.add(webRequest.onErrorOccurred, background.whenReady(onPartError), { urls: PAGES.urls });

  // Firefox marks no frame as failed. This event says that an error page is coming, as "Error code 2153390067".
  const onNavigationError = ({
    tabId,
    frameId,
    timeStamp,
    error = '',
  }: browser.WebNavigation.OnErrorOccurredDetailsType & { error?: string }): void => {
    const result = Number(/\d+/.exec(error));
    if (frameId === 0 && result !== BINDING_ABORTED)
      loads.handle({ tabId }, { kind: 'error-page', time: timeStamp, failure: failureIn(result) });
  };
  watches.traffic.add(webNavigation.onErrorOccurred, background.whenReady(onNavigationError));

  // Firefox follows a request to its end only if someone listened for that when it began. These match nothing.
  for (const event of [webRequest.onErrorOccurred, webRequest.onResponseStarted])
    event.addListener(() => undefined, { urls: ['http://upshift.invalid/*'] });
}

/** Tells the state machines what has been decided. */
function report(
  { store, loads, parts, watches }: Background,
  request: Request,
  decision: Decision,
): 'loop' | undefined {
  const { tabId, url, method, requestId, timeStamp: time } = request;
  const isPrivate = request.incognito !== false;
  const isFromPlainPage = (request.originUrl ?? 'http:').startsWith('http:');

  if (request.type !== 'main_frame') {
    if (decision.kind === 'leave') return void parts.stayedPlain(request, isPrivate, decision.reason);
    parts.listenForEnds();
    // No event of `https:` tells how a WebSocket fares.
    const isHeard = request.type !== 'websocket';
    const loop = parts.upgraded(request, { isPrivate, isHeard, isInDoubt: false, isFromPlainPage });
    return loop === undefined ? undefined : 'loop';
  }
  // A plain page's parts come next, and their ends must not be missed.
  if (decision.kind === 'leave') parts.listenForEnds();
  else watches.traffic.prolong();
  if (!isPageLoad(request)) return undefined;
  const upgrade = upgradeOf(url, decision, store.state.policy(isPrivate));
  const isLoop = loads.handle(
    { tabId, isPrivate },
    upgrade
      ? { kind: 'upgraded', time, upgrade, method, requestId, isFromPlainPage }
      : { kind: 'sent', ...requestIn(request) },
  );
  return isLoop ? 'loop' : undefined;
}

/** The host of the page at the top of the request's frame tree; undefined if the request loads that page. */
function topHostOf({ store }: Background, request: Request): string | undefined | Promise<string> {
  if (request.type === 'main_frame') return undefined;
  const { excludedSites, httpsOnly } = store.state.policy(true).settings;
  if (excludedSites.length === 0 && !httpsOnly) return '';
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
