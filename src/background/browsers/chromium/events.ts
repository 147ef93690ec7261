import { addressKey, isWebUrl } from '../../../core/navigation/addresses.js';
import { isForeignTo, upgradeOf, type Upgrade } from '../../../core/navigation/upgrade.js';
import type { Store } from '../../settings/store.js';
import { listenToCommonEvents, HTTP_PAGES, type TabListening } from '../common-events.js';
import { addressWithPassword, isPageLoad, type RequestFacts } from '../requests.js';
import { hasSiteAccess } from './site-access.js';
import { networkError } from './network-errors.js';
import { listenToSubresources } from './subresource-events.js';
import type { TemporaryRules } from './temporary-rules.js';
import { isInternal } from './requests.js';

const HTTP_ADDRESSES = { url: [{ schemes: ['http'] }] };
const HTTPS_ADDRESSES = { url: [{ schemes: ['https'] }] };

type Navigating = Pick<RequestFacts, 'tabId' | 'frameId' | 'url' | 'timeStamp'>;

/**
 * Translates Chromium's events. It applies the rules by itself and does not say which, so the policy tells what they do
 * to a request. It also does not hold a request while the worker wakes, so what must not be missed is always listened for.
 */
export function listenToChromium(store: Store, listening: TabListening, temporary: TemporaryRules): void {
  listenToCommonEvents(listening, {
    // The header is among those that only `extraHeaders` shows.
    headerOptions: ['requestHeaders', 'extraHeaders'],
    errorOf: ({ error }) => networkError(error),
    isInternal,
  });
  listenToPageLoads(store, listening);
  listenToSubresources(listening, temporary);
  for (const watch of Object.values(listening.watches)) watch.clearLeftovers();
}

function listenToPageLoads(store: Store, { records, runner, subresources, watches, readiness }: TabListening): void {
  const { webRequest, webNavigation } = chrome;
  let hasAccess = true;
  store.onChange(async () => (hasAccess = await hasSiteAccess()));
  const upgradeFor = (url: string, tabId: number, method?: string): Upgrade | undefined => {
    const policy = records.tabOf({ tabId }).mode.policy();
    const upgrade = upgradeOf(url, policy.decide(url, undefined, tabId, method), policy);
    return hasAccess || upgrade?.source.kind !== 'try' ? upgrade : undefined;
  };

  // Chromium tries HTTPS before any rule sees the request. Only this event names the `http:` address by then.
  const onNavigate = readiness.defer(({ tabId, frameId, url: address, timeStamp: time }: Navigating) => {
    if (frameId === 0)
      runner.dispatch(records.tabOf({ tabId }), {
        kind: 'started',
        time,
        address,
        upgrade: upgradeFor(address, tabId),
      });
  });
  webNavigation.onBeforeNavigate.addListener((details) => {
    // The watch begins at once, as the page may come before the rules are read.
    if (details.frameId === 0) watches.traffic.prolong();
    onNavigate(details);
  }, HTTP_ADDRESSES);
  watches.traffic.add(webNavigation.onBeforeNavigate, onNavigate, HTTPS_ADDRESSES);

  const onRequest = readiness.defer((request: chrome.webRequest.OnBeforeRequestDetails) => {
    const { tabId, url: address, method, initiator, timeStamp: time } = request;
    if (!isPageLoad(request)) return;
    const upgrade = upgradeFor(address, tabId, method);
    // An HTTP page's subresources come next, and their ends must not be missed.
    if (!upgrade) subresources.listenForEnds();
    const decision = records.tabOf(request).mode.policy().decide(address, undefined, tabId, method);
    const reason = decision.kind === 'leave' ? decision.reason : undefined;
    if (!upgrade)
      return void runner.dispatch(records.tabOf({ tabId }), { kind: 'left-alone', time, address, method, reason });
    records.recordOf(records.tabOf(request)).addressWithPassword = addressWithPassword(request);
    runner.dispatch(records.tabOf({ tabId }), {
      kind: 'upgraded',
      time,
      upgrade,
      method,
      isForeign: isForeignTo(address, initiator),
      isProxied: false,
    });
  });
  webRequest.onBeforeRequest.addListener((request) => {
    watches.traffic.prolong();
    return void onRequest(request);
  }, HTTP_PAGES);

  // "Ask before HTTP" shows as a blocked `http:` page. So does another extension's block, but only that is a request too.
  let blocked = '';
  webRequest.onErrorOccurred.addListener(
    ({ tabId, url }) => void (blocked = `${tabId} ${addressKey(url)}`),
    HTTP_PAGES,
  );
  // This event comes as the error page shows. It also names a loop and a wait that Chromium cut short.
  const onError = readiness.defer(
    ({ tabId, frameId, url: address, error, timeStamp: time }: Navigating & { error: string }) => {
      if (frameId !== 0 || !isWebUrl(address)) return;
      const isQuestion = error === 'net::ERR_BLOCKED_BY_CLIENT' && blocked !== `${tabId} ${addressKey(address)}`;
      blocked = '';
      const upgrade = isQuestion && upgradeFor(address, tabId);
      if (upgrade) runner.dispatch(records.tabOf({ tabId }), { kind: 'browser-asks', time, upgrade });
      else runner.dispatch(records.tabOf({ tabId }), { kind: 'failed', time, address, error: networkError(error) });
    },
  );
  webNavigation.onErrorOccurred.addListener(onError, HTTP_ADDRESSES);
  watches.traffic.add(webNavigation.onErrorOccurred, onError, HTTPS_ADDRESSES);
}
