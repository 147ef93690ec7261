import browser from 'webextension-polyfill';
import { hostOf } from '../../core/host.js';
import { type Failure, WARNING_PAGE, type WarningQuery } from '../../pages/messages.js';
import { classify } from './network-errors.js';
import { Stats } from '../storage/statistics.js';
import type { Store } from '../storage/store.js';
import { type PageLoad, type Requester, TabRecords, type Upgrade } from './tab-records.js';
import { isWebUrl, Toolbar } from './toolbar.js';

/** The part of a request's details that both browsers give. */
export interface RequestFacts extends Requester {
  tabId: number;
  frameId: number;
  type: string;
  url: string;
  timeStamp: number;
}

const PAGE_LOADS: browser.WebRequest.RequestFilter = { urls: ['http://*/*', 'https://*/*'], types: ['main_frame'] };
const LOOP_REPEATS = 5;
const LOOP_GAP_MS = 5000;
const WARNING_MS = 1500;

const withoutFragment = (url: string): string => url.split('#', 1)[0]!;
const hostIn = (url: string): string => hostOf(new URL(url));
/** Events spell one address with and without credentials, fragment and trailing dot. */
const keyOf = (url: string): string =>
  withoutFragment(url)
    .replace(/\/\/(?:[^/]*@)?([^/]*?)\.*\//, '//$1/')
    .slice(0, 2000);
/** A prerendered page is a main frame too, but is not the tab's. */
const isPageLoad = ({ type, frameId, tabId }: RequestFacts): boolean =>
  type === 'main_frame' && frameId === 0 && tabId >= 0;

/** Follows upgrades to their end: counts them, and shows the warning page if an upgraded page load fails. */
export class Activity {
  readonly stats = new Stats();
  readonly tabs: TabRecords;
  readonly toolbar: Toolbar;
  readonly ready: Promise<unknown>;

  constructor(private readonly store: Store) {
    this.tabs = new TabRecords(store.platform.servesNormal ? 'tab/' : 'private-tab/');
    this.toolbar = new Toolbar(store, this.tabs);
    this.ready = Promise.all([store.loaded, this.tabs.loaded, this.stats.loaded]);
    browser.webRequest.onBeforeRedirect.addListener(
      this.inOrder((details) => this.redirected(details, details.redirectUrl)),
      PAGE_LOADS,
    );
    browser.webRequest.onErrorOccurred.addListener(
      this.inOrder((details) => this.failed(details, details.error)),
      PAGE_LOADS,
    );
    browser.webNavigation.onCommitted.addListener(
      this.inOrder((details) => details.frameId === 0 && this.committed(details)),
    );
  }

  /** A listener that waits for the start-up. All wait for one promise, so events keep their order. */
  inOrder<T>(handle: (details: T) => unknown): (details: T) => void {
    return (details) => void this.ready.then(() => handle(details)).catch(console.error);
  }

  upgraded(request: RequestFacts, upgrade: Upgrade, isPrivate: boolean): void {
    const { tabId } = request;
    const host = hostIn(upgrade.from);
    if (!isPrivate) this.stats.count(host);
    if (isPageLoad(request)) return this.pageUpgraded(request, upgrade);
    if (tabId < 0 || request.type === 'main_frame') return;
    this.tabs.count(tabId, host, request);
    this.toolbar.refreshLater(tabId);
  }

  private pageUpgraded({ tabId, timeStamp }: RequestFacts, upgrade: Upgrade): void {
    const before = this.tabs.get(tabId).repeats;
    const [url, time] = [keyOf(upgrade.from), Date.now()];
    const count = before?.url === url && time - before.time < LOOP_GAP_MS ? before.count + 1 : 1;
    const load = { upgrade, urls: [keyOf(upgrade.to)], startedAt: timeStamp };
    this.tabs.update(tabId, { load, repeats: { url, count, time } });
    // A page whose script goes back to HTTP loads without any error, again and again.
    if (count >= LOOP_REPEATS) this.warn(tabId, load, 'loop', '');
  }

  /** The tab's upgraded load, unless that had ended before this event happened. */
  private loadDuring(request: RequestFacts): PageLoad | undefined {
    const { load } = this.tabs.get(request.tabId);
    return isPageLoad(request) && request.timeStamp <= (load?.committedAt ?? Infinity) ? load : undefined;
  }

  private redirected(request: RequestFacts, target: string): void {
    const load = this.loadDuring(request);
    if (!load?.urls.includes(keyOf(request.url))) return;
    this.tabs.update(request.tabId, { load: { ...load, urls: [...load.urls.slice(-20), keyOf(target)] } });
    if (load.committedAt !== undefined) this.creditPage(request.tabId);
  }

  failed(request: RequestFacts, error: string): void {
    const load = this.loadDuring(request);
    if (!load) return;
    const failure = classify(error, {
      sameHost: hostIn(request.url) === hostIn(load.upgrade.from),
      online: navigator.onLine,
    });
    const key = keyOf(request.url);
    // Once the site itself has sent the browser on to plain HTTP, the upgrade has done its part.
    const isOurs =
      failure === 'loop'
        ? key === keyOf(load.upgrade.from) || load.urls.includes(key)
        : load.urls.includes(key) && (key.startsWith('https:') || key === load.urls[0]);
    if (failure && isOurs) this.warn(request.tabId, load, failure, error);
  }

  private committed({ tabId, url, timeStamp: time, documentId }: Omit<RequestFacts, 'type'>): void {
    const { load, url: shown, previous, warnedAt } = this.tabs.get(tabId);
    this.tabs.startPage(tabId, documentId);
    this.toolbar.refresh(tabId);
    if (url.startsWith(browser.runtime.getURL(WARNING_PAGE)))
      this.tabs.update(tabId, { load: undefined, repeats: undefined, warnedAt: 0 });
    if (!isWebUrl(url)) return;
    // Firefox commits its own error page, under the failed address, while the warning page is on its way.
    this.tabs.update(tabId, {
      url,
      previous: shown === url ? previous : shown,
      ...(!warnedAt && { failed: undefined }),
    });
    if (!load || time < load.startedAt) return;
    this.tabs.update(tabId, { load: load.committedAt === undefined ? { ...load, committedAt: time } : undefined });
    this.creditPage(tabId);
  }

  /** Marks the tab's page as upgraded, if the upgraded load led to it. */
  private creditPage(tabId: number): void {
    const { load, url, pageUpgrade } = this.tabs.get(tabId);
    if (pageUpgrade || !url || !load?.urls.includes(keyOf(url))) return;
    this.tabs.update(tabId, { pageUpgrade: load.upgrade });
    this.tabs.count(tabId, hostIn(load.upgrade.from));
    this.toolbar.refresh(tabId);
  }

  private warn(tabId: number, { upgrade, urls }: PageLoad, failure: Failure, detail: string): void {
    const { url, previous, warnedAt = 0 } = this.tabs.get(tabId);
    // A loop sets off several events while the warning page is on its way.
    if (Date.now() - warnedAt < WARNING_MS) return;
    const { from, to, source } = upgrade;
    const back = [url, previous].find((page) => page && !urls.includes(keyOf(page))) ?? '';
    const name =
      source.kind === 'ruleset'
        ? source.name
        : source.kind === 'list'
          ? (this.store.state.channelName(source.layer) ?? '')
          : '';
    const query: WarningQuery = { failure, detail, from, to, source: source.kind, name, back };
    this.tabs.update(tabId, { failed: upgrade, warnedAt: Date.now() });
    // The tab may be gone.
    browser.tabs
      .update(tabId, { url: `${browser.runtime.getURL(WARNING_PAGE)}?${new URLSearchParams({ ...query })}` })
      .catch(() => undefined);
  }
}
