import browser from 'webextension-polyfill';
import { siteOf } from '../../core/registrable-domain.js';
import type { TypedFields } from '../../contract/commands.js';
import type { Failure } from '../../contract/pages.js';
import { stayingAwake } from '../platform.js';
import { pause } from '../queue.js';
import { classify, isWorded } from './network-errors.js';
import { hostIn, addressKey, type RequestFacts, type Upgrade } from './requests.js';
import { countOn, type TabRecords } from './tab-records.js';

/** An upgraded page load. */
export interface Load {
  tabId: number;
  /** Empty until the request shows, where Upshift sent the tab on by itself. */
  requestId: string;
  method: string;
  upgrade: Upgrade;
  upgrades: number;
  /** The addresses that it has been sent to, in order. */
  urls: string[];
  startedAt: number;
  /** `answered`: the server has sent a page's headers. */
  state: 'waiting' | 'answered' | 'failed';
  /** Whether a page has come for it. That may be an error page, or one from the site's service worker, with no headers. */
  hasCommitted?: boolean;
  /** Whether the tab has stopped loading it. */
  isOver: boolean;
  /** Firefox's number for the error that ended it. */
  result?: number;
  fields: TypedFields;
}

export interface LoadEvents {
  onFailure(load: Load, failure: Failure, detail: string): Promise<void>;
  /** Called now and then while a load goes on. */
  onProgress(tabId: number): void;
}

const LOOK_MS = 500;
const HANG_MS = 25_000;
/** For whoever has seen the warning of a hang, and tries again. */
const PATIENT_HANG_MS = 120_000;
const MAX_MS = 300_000;

/** Follows each upgraded page load to its end, and tells which failures are the upgrade's. */
export class PageLoads {
  private readonly loads = new Map<number, Load>();
  private readonly forms = new Map<number, { requestId: string; fields: TypedFields }>();

  /** `missesEvents`: Chromium does not wait for the worker, which can wake after a page has come. */
  constructor(
    private readonly tabs: TabRecords,
    private readonly events: LoadEvents,
    private readonly missesEvents: boolean,
  ) {}

  /** Keeps what a form sends, in memory, until its load is over. */
  posted({ tabId, requestId }: RequestFacts, formData: Record<string, string[]> = {}): void {
    const fields = Object.entries(formData).flatMap(([name, values]) =>
      values.map((value): TypedFields[0] => [name, value]),
    );
    this.forms.set(tabId, { requestId, fields });
  }

  upgraded({ tabId, requestId, method }: Pick<RequestFacts, 'tabId' | 'requestId' | 'method'>, upgrade: Upgrade): Load {
    const before = this.loads.get(tabId);
    if (requestId && before?.requestId === requestId) {
      const urls = [...before.urls.slice(-20), addressKey(upgrade.to)];
      return Object.assign(before, { method, upgrade, urls, upgrades: before.upgrades + 1 });
    }
    const form = this.forms.get(tabId);
    const load: Load = {
      ...{ tabId, requestId, method, upgrade, upgrades: 1, urls: [addressKey(upgrade.to)], startedAt: Date.now() },
      ...{ state: 'waiting', isOver: false, fields: form?.requestId === requestId ? form.fields : [] },
    };
    this.loads.set(tabId, load);
    stayingAwake(() => this.follow(load)).catch(console.error);
    return load;
  }

  /** Any other page load in the tab ends ours. */
  sent(request: RequestFacts): void {
    const load = this.loads.get(request.tabId);
    if (load && !this.loadOf(request) && request.timeStamp > load.startedAt) load.isOver = true;
  }

  redirected(request: RequestFacts, target: string): void {
    const load = this.loadOf(request);
    // Firefox reports the upgrade itself as a redirect, and Chromium the hook.
    if (load && /^https?:/.test(target) && addressKey(target) !== load.urls.at(-1)) load.urls.push(addressKey(target));
  }

  answered(request: RequestFacts, status: number): void {
    const load = this.loadOf(request);
    if (load?.state === 'waiting' && (status < 300 || status === 304 || status >= 400)) load.state = 'answered';
  }

  committed({ tabId, url, timeStamp }: RequestFacts): void {
    const load = this.loads.get(tabId);
    if (load && timeStamp >= load.startedAt && load.urls.includes(addressKey(url))) load.hasCommitted = true;
  }

  ended(tabId: number, result: number): void {
    const load = this.loads.get(tabId);
    if (load && result >>> 16 === 0x805a) load.result = result;
  }

  async failed(request: RequestFacts, error: string): Promise<void> {
    const load = this.loadOf(request);
    // What goes wrong after the server has answered, such as a download that is cut off, is the browser's to show.
    if (load?.state !== 'waiting') return;
    load.state = 'failed';
    const context = { sameHost: hostIn(request.url) === hostIn(load.upgrade.from), online: navigator.onLine };
    // To Chromium's webRequest, too many redirects look like a cancelled load.
    const isLoop = load.upgrades > 3 && error === 'net::ERR_ABORTED';
    const failure = isLoop ? 'loop' : classify(error, context);
    const isOurs = failure === 'loop' ? load.upgrades > 1 : this.isBlamedFor(load, request.url);
    if (!failure || !isOurs || !(await this.showsError(load, request.url, isWorded(error)))) return;
    await this.events.onFailure(
      load,
      isWorded(error) ? classify(error, { ...context, result: load.result })! : failure,
      isLoop ? '' : error,
    );
  }

  /** Marks the tab's page as upgraded, if its load led there. Says whether the tab is still loading. */
  async credit(tabId: number): Promise<boolean> {
    const load = this.loads.get(tabId);
    const tab = load && !load.isOver && (await browser.tabs.get(tabId).catch(() => undefined));
    if (!tab) return false;

    await this.tabs.settle(tabId, (page, top) => {
      if (load.isOver || load.state === 'failed' || top.errorOccurred || !load.urls.includes(addressKey(top.url)))
        return;
      if (this.missesEvents && !tab.pendingUrl) load.state = 'answered';
      // Firefox tells of an error only after its error page has come.
      const hasCome = load.state === 'answered' || (load.hasCommitted && Date.now() - load.startedAt >= LOOK_MS);
      if (!hasCome || page.upgrade) return;
      page.upgrade = load.upgrade;
      countOn(page, hostIn(load.upgrade.from));
    });
    return tab.status !== 'complete';
  }

  forget(): void {
    this.forms.clear();
    for (const [tabId, { isOver }] of this.loads) if (isOver) this.loads.delete(tabId);
  }

  private loadOf({ tabId, requestId, url }: RequestFacts): Load | undefined {
    const load = this.loads.get(tabId);
    if (load?.requestId === '' && addressKey(url) === load.urls[0]) load.requestId = requestId;
    return load?.requestId === requestId ? load : undefined;
  }

  /** Once the site has sent the browser on to plain HTTP or to another site, the upgrade has done its part. */
  private isBlamedFor({ upgrade }: Load, url: string): boolean {
    return (
      addressKey(url) === addressKey(upgrade.to) ||
      (url.startsWith('https:') && siteOf(hostIn(url)) === siteOf(hostIn(upgrade.to)))
    );
  }

  /** Waits for the browser's error page. If none comes, the user still has their page, and must keep it. */
  private async showsError(load: Load, url: string, needsResult: boolean): Promise<boolean> {
    for (let tries = 0; tries < 100 && this.loads.get(load.tabId) === load; tries++, await pause(50)) {
      const top = (await this.tabs.settle(load.tabId))?.top;
      const isThere =
        top && [addressKey(url), addressKey(load.upgrade.from), ...load.urls].includes(addressKey(top.url));
      // Firefox marks no frame as failed.
      if (isThere && top.errorOccurred !== false && (!needsResult || load.result || tries > 20)) return true;
    }
    return false;
  }

  private async follow(load: Load): Promise<void> {
    const { tabId } = load;
    const { warning } = await this.tabs.get(tabId);
    const isRetry = warning?.isHang && hostIn(warning.upgrade.from) === hostIn(load.upgrade.from);
    for (await pause(LOOK_MS); this.loads.get(tabId) === load; await pause(LOOK_MS)) {
      const isLoading = await this.credit(tabId);
      this.events.onProgress(tabId);
      const age = Date.now() - load.startedAt;
      if (!isLoading || age > (load.state === 'waiting' ? MAX_MS : HANG_MS)) break;
      // A form's server may take long, and giving up would leave it open whether the form arrived.
      const hangs = load.state === 'waiting' && load.method === 'GET' && age > (isRetry ? PATIENT_HANG_MS : HANG_MS);
      if (!hangs || load.isOver || load.hasCommitted || !this.isBlamedFor(load, load.urls.at(-1)!)) continue;
      load.state = 'failed';
      await this.events.onFailure(load, 'hang', '');
    }
    load.isOver = true;
  }
}
