import { addressKey, hostIn, isWebUrl, secured } from '../../core/navigation/addresses.js';
import type { Upgrade } from '../../core/navigation/events.js';
import { upgradeOf } from '../../core/navigation/upgrade.js';
import type { Background } from '../background.js';
import { PAGES, PLAIN, requestIn, watchCommonEvents } from '../tabs/common-events.js';
import { isPageLoad, type RequestFacts } from '../tabs/requests.js';
import { networkError } from './network-errors.js';
import { listenToParts } from './part-events.js';
import type { PassingRules } from './passing-rules.js';
import { isFromPlainPage, isInternal, type Request } from './requests.js';

const { webRequest, webNavigation } = chrome;
const PLAIN_PAGES = { ...PAGES, ...PLAIN };
const HTTP_NAVIGATIONS = { url: [{ schemes: ['http'] }] };

/**
 * Translates Chromium's events. It applies the rules by itself and does not say which, so the policy tells what they do
 * to a request. It also does not hold a request while the worker wakes, so what must not be missed is always listened for.
 */
export function listenToChromium(background: Background, passing: PassingRules, isPrivate: boolean): void {
  // The header is among those that only `extraHeaders` shows.
  watchCommonEvents(background, ['requestHeaders', 'extraHeaders']);
  listenToPageLoads(background, passing, isPrivate);
  listenToParts(background, passing, isPrivate);
  for (const watch of Object.values(background.watches)) watch.clearLeftovers();
}

function listenToPageLoads(background: Background, passing: PassingRules, isPrivate: boolean): void {
  const { store, loads, parts, secrets, watches } = background;
  const upgradeFor = (url: string, tabId: number, method?: string): Upgrade | undefined => {
    const policy = store.state.policy(isPrivate);
    return upgradeOf(url, policy.decide(url, undefined, tabId, method), policy);
  };

  // Chromium tries HTTPS before any rule sees the request. Only these two events name the `http:` address by then.
  const navigating = (tabId: number, url: string, time: number, requestId?: string): void => {
    const upgrade = upgradeFor(url, tabId);
    if (upgrade) loads.handle({ tabId }, { kind: 'navigating', time, upgrade, requestId });
  };
  const onNavigate = background.whenReady(({ tabId, url, timeStamp }: RequestFacts) =>
    navigating(tabId, url, timeStamp),
  );
  webNavigation.onBeforeNavigate.addListener((details) => {
    if (details.frameId !== 0) return;
    watches.traffic.prolong();
    onNavigate(details as unknown as RequestFacts);
  }, HTTP_NAVIGATIONS);
  webRequest.onBeforeRedirect.addListener(
    background.whenReady((request: chrome.webRequest.OnBeforeRedirectDetails) => {
      const { tabId, redirectUrl, timeStamp, requestId } = request;
      if (!isPageLoad(request) || !isWebUrl(redirectUrl) || isInternal(request)) return;
      loads.handle({ tabId }, { kind: 'redirected', ...requestIn(request), address: redirectUrl });
      if (redirectUrl.startsWith('http:')) navigating(tabId, redirectUrl, timeStamp, requestId);
    }),
    PAGES,
  );

  const onRequest = background.whenReady((request: chrome.webRequest.OnBeforeRequestDetails) => {
    const { tabId, url, method, requestId, timeStamp: time } = request;
    const upgrade = isPageLoad(request) && upgradeFor(url, tabId, method);
    if (!upgrade) return;
    secrets.keep(request, request.requestBody?.formData);
    loads.handle(
      { tabId },
      { kind: 'upgraded', time, upgrade, method, requestId, isFromPlainPage: isFromPlainPage(request) },
    );
  });
  const onSent = background.whenReady((request: Request) => {
    if (!isPageLoad(request)) return;
    passing.endInsisting(request.tabId);
    loads.handle(request, { kind: 'sent', ...requestIn(request) });
  });
  // The watches begin at once, as an answer may come before the rules are read.
  webRequest.onBeforeRequest.addListener(
    (request) => {
      watches.traffic.prolong();
      return void onRequest(request);
    },
    PLAIN_PAGES,
    ['requestBody'],
  );
  webRequest.onSendHeaders.addListener((request) => {
    parts.listenForEnds();
    onSent(request);
  }, PLAIN_PAGES);

  /** The secure address that last failed in each tab. */
  const lastFailed = new Map<number, string>();
  webRequest.onErrorOccurred.addListener(
    background.whenReady((request: Request & { error: string }) => {
      if (!isPageLoad(request)) return;
      lastFailed.set(request.tabId, addressKey(request.url));
      loads.handle(request, { kind: 'failed', ...requestIn(request), error: networkError(request.error) });
    }),
    PAGES,
  );
  // "Ask before HTTP" shows as a blocked `http:` page. So does another extension's block, but that follows no failed try.
  webNavigation.onErrorOccurred.addListener(
    background.whenReady(
      ({ tabId, frameId, url, error, timeStamp }: chrome.webNavigation.WebNavigationFramedErrorCallbackDetails) => {
        if (frameId !== 0 || error !== 'net::ERR_BLOCKED_BY_CLIENT' || !lastFailed.get(tabId)?.startsWith('https:'))
          return;
        if (hostIn(lastFailed.get(tabId)!) !== hostIn(secured(url))) return;
        lastFailed.delete(tabId);
        const upgrade = upgradeFor(url, tabId);
        if (upgrade) loads.handle({ tabId }, { kind: 'browser-asks', time: timeStamp, upgrade });
      },
    ),
    HTTP_NAVIGATIONS,
  );
}
