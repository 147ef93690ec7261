import browser from 'webextension-polyfill';
import { asPlainData } from '../../core/policy/decision.js';
import { isLocalHost } from '../../core/policy/exemptions.js';
import { type Failure, WARNING_PAGE, type WarningQuery } from '../../contract/pages.js';
import type { PlainReason } from '../../contract/views.js';
import { Stats } from '../storage/statistics.js';
import type { Store } from '../storage/store.js';
import { Loops } from './loops.js';
import { classify } from './network-errors.js';
import { type Load, PageLoads } from './page-loads.js';
import { hostIn, isPageLoad, type RequestFacts, type Upgrade } from './requests.js';
import { countOn, MAX_HOSTS, type PageRecord, TabRecords } from './tab-records.js';
import { Toolbar } from './toolbar.js';
import { FRAMES, PAGES, type Subscription, subscribe, Watch } from './watch.js';

const MAX_REQUESTS = 2000;

/** Follows upgrades to their end: counts them, and shows the warning page if an upgraded page load fails. */
export class Activity {
  readonly stats = new Stats();
  readonly tabs: TabRecords;
  readonly toolbar: Toolbar;
  readonly loads: PageLoads;
  readonly watch: Watch;
  /** While it listens, Chromium slows every request, so it waits until a loop is suspected. */
  readonly clickWatch: Watch;
  private readonly loops = new Loops(() => this.clickWatch.prolong());
  /** The latest upgraded subresources, each with the host that was asked for. */
  private readonly subresources = new Map<string, string>();
  private readonly isChromium: boolean;

  constructor(private readonly store: Store) {
    this.isChromium = store.platform.name === 'chromium';
    this.tabs = new TabRecords(store.platform.servesNormal ? 'tab/' : 'private-tab/');
    this.toolbar = new Toolbar(store, this.tabs);
    const onProgress = (tabId: number): void => {
      this.watch.prolong();
      this.toolbar.refresh(tabId);
    };
    this.loads = new PageLoads(this.tabs, { onProgress, onFailure: (...args) => this.warn(...args) }, this.isChromium);

    const { webRequest, webNavigation } = browser;
    const on = (
      event: Subscription[0],
      handle: (details: Parameters<Subscription[1]>[0]) => unknown,
      ...rest: unknown[]
    ): Subscription => [event, this.inOrder(handle), ...rest];
    const early = [
      on(webRequest.onBeforeRedirect, (details) => this.loads.redirected(details, details.redirectUrl), PAGES),
      on(webRequest.onErrorOccurred, (details) => this.loads.failed(details, details.error), PAGES),
    ];
    // Chromium does not hold a request while the worker wakes, so these must be listening already.
    if (this.isChromium) early.splice(0).forEach(subscribe);
    else
      early.push(
        on(
          webNavigation.onErrorOccurred,
          ({ tabId, frameId, error }) => frameId === 0 && this.loads.ended(tabId, Number(/\d+/.exec(error))),
        ),
      );
    this.watch = new Watch(
      [
        ...early,
        on(webRequest.onSendHeaders, (details) => isPageLoad(details) && this.loads.sent(details), PAGES),
        on(webRequest.onHeadersReceived, (details) => this.loads.answered(details, details.statusCode), PAGES),
        on(webRequest.onCompleted, (details) => this.loops.completed(details), FRAMES),
        on(webRequest.onErrorOccurred, (details) => this.subresourceFailed(details, details.error), {
          urls: ['https://*/*'],
        }),
        on(webNavigation.onCommitted, (details) => details.frameId === 0 && this.committed(details)),
      ],
      () => [this.loops, this.loads].forEach((part) => part.forget()),
    );
    this.clickWatch = new Watch([
      on(webRequest.onSendHeaders, (details) => this.loops.sent(details, details.requestHeaders), FRAMES, [
        'requestHeaders',
        ...(this.isChromium ? ['extraHeaders'] : []),
      ]),
    ]);
  }

  /** A listener that waits for the start-up. All wait for one promise, so events keep their order. */
  inOrder<T>(handle: (details: T) => unknown): (details: T) => void {
    return (details) => void this.store.loaded.then(() => handle(details)).catch(console.error);
  }

  /** Says `loop` if the request should be stopped. */
  upgraded(request: RequestFacts, upgrade: Upgrade, isPrivate: boolean): 'loop' | undefined {
    const { tabId, type, requestId } = request;
    const host = hostIn(upgrade.from);
    if (!isPrivate) this.store.loaded.then(() => this.stats.count(host)).catch(console.error);
    if (tabId < 0) return undefined;
    this.watch.prolong();
    const isLoop = type.endsWith('_frame') && this.loops.hop(request, upgrade.from);
    if (type === 'main_frame') {
      const whole = { ...upgrade, source: asPlainData(upgrade.source) };
      if (!isPageLoad(request))
        this.tabs.note(request, (page) => countOn(Object.assign(page, { upgrade: whole }), host), upgrade.to);
      const load = isPageLoad(request) && this.loads.upgraded(request, whole);
      if (load && isLoop) this.warn(Object.assign(load, { state: 'failed' }), 'loop', '').catch(console.error);
    } else {
      this.note(request, (page) => (isLoop ? failOn(page, host) : countOn(page, host)));
      if (this.subresources.set(requestId, host).size > MAX_REQUESTS)
        this.subresources.delete(this.subresources.keys().next().value!);
    }
    return isLoop ? 'loop' : undefined;
  }

  /** Notes a request that went out as plain HTTP. A `change` of -1 takes that back. */
  stayedPlain(request: RequestFacts, given: PlainReason, change = 1): void {
    if (request.tabId < 0) return;
    // Its parts come next, and their failures must not be missed.
    if (request.type === 'main_frame') return this.watch.prolong();
    this.note(request, (page) => {
      const url = new URL(request.url);
      const host = hostIn(request.url);
      const known = page.plain.find(([other]) => other === host);
      const reason = given !== 'no-rule' ? given : isLocalHost(host) ? 'local' : url.port ? 'custom-port' : given;
      if (known) known[1] += change;
      else if (change > 0 && page.plain.length < MAX_HOSTS) page.plain.push([host, change, reason]);
    });
  }

  private note(request: RequestFacts, apply: (page: PageRecord) => void): void {
    this.tabs.note(request, apply);
    this.toolbar.refreshLater(request.tabId);
  }

  private async committed(details: RequestFacts): Promise<void> {
    this.loads.committed(details);
    await this.loads.credit(details.tabId);
    this.toolbar.refresh(details.tabId);
  }

  private subresourceFailed(request: RequestFacts, error: string): void {
    const host = this.subresources.get(request.requestId);
    if (host && classify(error, { sameHost: host === hostIn(request.url), online: navigator.onLine }))
      this.note(request, (page) => failOn(page, host));
  }

  private async warn({ tabId, upgrade, method, fields }: Load, failure: Failure, detail: string): Promise<void> {
    const isHang = failure === 'hang';
    // The failed load has an entry in the history, unless it never came. Only Firefox lets the warning take its place.
    const steps = this.isChromium && !isHang ? '2' : '1';
    const query: WarningQuery = {
      failure,
      detail,
      from: upgrade.from,
      to: upgrade.to,
      ...this.store.state.causeOf(upgrade.source),
      method,
      steps,
    };
    const url = `${browser.runtime.getURL(WARNING_PAGE)}?${new URLSearchParams({ ...query })}`;
    await this.tabs.setWarning(tabId, { upgrade, isHang, fields }).catch(console.warn);
    // The tab may be gone.
    const tab = await browser.tabs.get(tabId).catch(() => undefined);
    if (!tab) return;
    if (this.isChromium || method === 'GET')
      return void (await browser.tabs.update(tabId, { url, ...(!this.isChromium && { loadReplace: !isHang }) }));
    // Firefox forgets what was typed in a tab once an extension's page has been there.
    await browser.tabs.goBack(tabId).catch(() => undefined);
    await browser.tabs.create({
      url: `${url}&formTab=${tabId}`,
      windowId: tab.windowId!,
      index: tab.index + 1,
      active: tab.active,
    });
  }
}

function failOn({ failed }: PageRecord, host: string): void {
  if (!failed.includes(host) && failed.length < MAX_HOSTS) failed.push(host);
}
