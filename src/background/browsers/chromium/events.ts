import { addressKey, isWebUrl } from '../../../core/navigation/addresses.js';
import { isForeignTo, upgradeOf, type Upgrade } from '../../../core/navigation/upgrade.js';
import type { Background } from '../../background.js';
import { listenToCommonEvents, PLAIN_PAGES } from '../common-events.js';
import { isPageLoad, type RequestFacts } from '../requests.js';
import { hasSiteAccess } from './install-rules.js';
import { networkError } from './network-errors.js';
import { listenToSubresources } from './subresource-events.js';
import type { TemporaryRules } from './temporary-rules.js';
import { isInternal } from './requests.js';

const { webRequest, webNavigation } = chrome;
const PLAIN_ADDRESSES = { url: [{ schemes: ['http'] }] };
const SECURE_ADDRESSES = { url: [{ schemes: ['https'] }] };

type Navigating = Pick<RequestFacts, 'tabId' | 'frameId' | 'url' | 'timeStamp'>;

/**
 * Translates Chromium's events. It applies the rules by itself and does not say which, so the policy tells what they do
 * to a request. It also does not hold a request while the worker wakes, so what must not be missed is always listened for.
 */
export function listenToChromium(background: Background, passing: TemporaryRules, isPrivate: boolean): void {
  listenToCommonEvents(background, {
    // The header is among those that only `extraHeaders` shows.
    headerOptions: ['requestHeaders', 'extraHeaders'],
    errorOf: ({ error }) => networkError(error),
    isInternal,
  });
  listenToPageLoads(background, isPrivate);
  listenToSubresources(background, passing, isPrivate);
  for (const watch of Object.values(background.watches)) watch.clearLeftovers();
}

function listenToPageLoads(background: Background, isPrivate: boolean): void {
  const { store, loads, parts, secrets, watches } = background;
  let hasAccess = true;
  store.onChange(async () => (hasAccess = await hasSiteAccess()));
  const upgradeFor = (url: string, tabId: number, method?: string): Upgrade | undefined => {
    const policy = store.state.policy(isPrivate);
    const upgrade = upgradeOf(url, policy.decide(url, undefined, tabId, method), policy);
    return hasAccess || upgrade?.source.kind !== 'try' ? upgrade : undefined;
  };

  // Chromium tries HTTPS before any rule sees the request. Only this event names the `http:` address by then.
  const onNavigate = background.whenReady(({ tabId, frameId, url: address, timeStamp: time }: Navigating) => {
    if (frameId === 0) loads.handle({ tabId }, { kind: 'started', time, address, upgrade: upgradeFor(address, tabId) });
  });
  webNavigation.onBeforeNavigate.addListener((details) => {
    // The watch begins at once, as the page may come before the rules are read.
    if (details.frameId === 0) watches.traffic.prolong();
    onNavigate(details);
  }, PLAIN_ADDRESSES);
  watches.traffic.add(webNavigation.onBeforeNavigate, onNavigate, SECURE_ADDRESSES);

  const onRequest = background.whenReady((request: chrome.webRequest.OnBeforeRequestDetails) => {
    const { tabId, url: address, method, initiator, timeStamp: time } = request;
    if (!isPageLoad(request)) return;
    const upgrade = upgradeFor(address, tabId, method);
    // A plain page's parts come next, and their ends must not be missed.
    if (!upgrade) parts.listenForEnds();
    const decision = store.state.policy(isPrivate).decide(address, undefined, tabId, method);
    const reason = decision.kind === 'leave' ? decision.reason : undefined;
    if (!upgrade) return void loads.handle({ tabId }, { kind: 'left-alone', time, address, method, reason });
    secrets.keep(request, request.requestBody);
    loads.handle(
      { tabId },
      { kind: 'upgraded', time, upgrade, method, isForeign: isForeignTo(address, initiator), isProxied: false },
    );
  });
  webRequest.onBeforeRequest.addListener(
    (request) => {
      watches.traffic.prolong();
      return void onRequest(request);
    },
    PLAIN_PAGES,
    ['requestBody'],
  );

  // "Ask before HTTP" shows as a blocked `http:` page. So does another extension's block, but only that is a request too.
  let blocked = '';
  webRequest.onErrorOccurred.addListener(
    ({ tabId, url }) => void (blocked = `${tabId} ${addressKey(url)}`),
    PLAIN_PAGES,
  );
  // This event comes as the error page shows. It also names a loop and a wait that Chromium cut short.
  const onError = background.whenReady(
    ({ tabId, frameId, url: address, error, timeStamp: time }: Navigating & { error: string }) => {
      if (frameId !== 0 || !isWebUrl(address)) return;
      const isQuestion = error === 'net::ERR_BLOCKED_BY_CLIENT' && blocked !== `${tabId} ${addressKey(address)}`;
      blocked = '';
      const upgrade = isQuestion && upgradeFor(address, tabId);
      if (upgrade) loads.handle({ tabId }, { kind: 'browser-asks', time, upgrade });
      else loads.handle({ tabId }, { kind: 'failed', time, address, error: networkError(error) });
    },
  );
  webNavigation.onErrorOccurred.addListener(onError, PLAIN_ADDRESSES);
  watches.traffic.add(webNavigation.onErrorOccurred, onError, SECURE_ADDRESSES);
}
