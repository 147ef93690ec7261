import browser from 'webextension-polyfill';
import { hostOf, tryUrl } from '../../core/host.js';
import { ExcludedPages } from '../tabs/excluded-pages.js';
import { type RequestFacts, topUrlOf } from '../tabs/requests.js';
import { pause } from '../queue.js';
import { start } from '../start.js';

type Request = browser.WebRequest.OnBeforeRequestDetailsType & RequestFacts;

type Response = browser.WebRequest.BlockingResponse;

const { store, activity } = start({
  name: 'firefox',
  servesNormal: true,
  servesPrivate: true,
  // Every request asks the policy, so there is nothing to install.
  install: async () => undefined,
  // The pause lets the request that woke the background go first.
  finishStart: () => pause(30).then(() => import('#libraries')),
  toolkit: () => import('#toolkit').then(() => globalThis.upshiftToolkit!),
});

/** The host of the page at the top of the request's frame tree; undefined if the request loads that page. */
function topHostOf(request: Request): string | undefined | Promise<string> {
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

function answer(request: Request): Response | Promise<Response> {
  const topHost = topHostOf(request);
  if (topHost instanceof Promise) return store.loaded.then(async () => decide(request, await topHost));
  try {
    return decide(request, topHost);
  } catch (error) {
    if (globalThis.upshiftLibraries) throw error;
    return store.loaded.then(() => decide(request, topHost));
  }
}

function decide(request: Request, topHost: string | undefined): Response {
  const isPrivate = request.incognito !== false;
  const decision = store.state.policy(isPrivate).decide(request.url, topHost, request.tabId);
  if (decision.kind === 'leave') {
    activity.stayedPlain(request, decision.reason);
    return {};
  }
  if (
    activity.upgraded(request, { from: request.url, to: decision.url, source: decision.source }, isPrivate) === 'loop'
  )
    return { cancel: true };
  // `redirectUrl` would null the Origin header, break CORS and kill WebSockets.
  return decision.kind === 'upgrade' ? { upgradeToSecure: true } : { redirectUrl: decision.url };
}

browser.webRequest.onBeforeRequest.addListener(
  (request) =>
    void (
      request.method === 'POST' && activity.loads.posted(request as Request, request.requestBody?.formData as never)
    ),
  { urls: ['http://*/*'], types: ['main_frame'] },
  ['requestBody'],
);
browser.webRequest.onBeforeRequest.addListener(
  // A promise holds the request while the background wakes.
  (request) => (store.state ? answer(request as Request) : store.readable.then(() => answer(request as Request))),
  { urls: ['http://*/*', 'ws://*/*'] },
  ['blocking'],
);
// HSTS and Firefox's own upgrading come after the listener above. Their redirects have no answer from a server.
browser.webRequest.onBeforeRedirect.addListener(
  activity.inOrder((details) => !details.statusCode && activity.stayedPlain(details, 'no-rule', -1)),
  { urls: ['http://*/*'] },
);

// Firefox follows a request to its end only if someone listened for ends when it began. These match nothing.
for (const event of [browser.webRequest.onErrorOccurred, browser.webRequest.onCompleted])
  event.addListener(() => undefined, { urls: ['http://upshift.invalid/*'] });

/*
 * Only a listener that is added while the background starts can wake it, and storage answers too late for that. So the
 * filter is also kept where it can be read at once, and after a change an alarm brings about another start.
 */
const excludedPages = new ExcludedPages(activity.toolbar);
const atStart = localStorage.getItem('excluded') ?? '';
excludedPages.listen(atStart.split(' ').filter(Boolean));
function followExclusions(): void {
  const sites = ExcludedPages.sitesOf(store);
  excludedPages.listen(sites);
  if (sites.join(' ') !== (localStorage.getItem('excluded') ?? '')) localStorage.setItem('excluded', sites.join(' '));
  if (sites.join(' ') !== atStart) void browser.alarms.create('listen-anew', { delayInMinutes: 1 });
}
store.onChange(followExclusions);
browser.alarms.onAlarm.addListener(activity.inOrder(followExclusions));
