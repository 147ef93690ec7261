import browser from 'webextension-polyfill';
import { isUnderWay } from '../core/navigation/phases.js';
import { Updater } from './channels/updater.js';
import { Consent } from './consent/consent.js';
import { Proof } from './consent/consent-checks.js';
import { forgetClosed, holdsForTabs } from './lifetimes.js';
import { Repairs } from './repair/repairs.js';
import { Arrivals } from './tabs/arrivals.js';
import type { Platform } from './browsers/platform.js';
import { Stats } from './storage/statistics.js';
import { Store } from './settings/store.js';
import { WorkedSites } from './settings/worked-sites.js';
import { PageLoads } from './tabs/page-loads.js';
import { Subresources } from './tabs/subresources.js';
import { Questions } from './tabs/questions.js';
import { Secrets } from './tabs/secrets.js';
import { TabRecords } from './tabs/tab-records.js';
import { Toolbar } from './tabs/toolbar.js';
import { Watch, type Watches } from './browsers/watch.js';
import { pause } from './timing.js';

/** Most starts are for a page load. Work that can wait leaves it this long, as every call to the browser slows it. */
const FIRST_LOAD_MS = 200;

/** The background's parts, put together. */
export class Background {
  readonly store: Store;
  readonly stats = new Stats();
  readonly tabs: TabRecords;
  readonly toolbar: Toolbar;
  readonly secrets = new Secrets();
  readonly watches: Watches;
  readonly workedSites: WorkedSites;
  readonly consent: Consent;
  readonly proof: Proof;
  readonly questions: Questions;
  readonly loads: PageLoads;
  readonly parts: Subresources;
  readonly repairs: Repairs;
  readonly arrivals: Arrivals;
  readonly updater: Updater;

  /** Resolves once storage has been read. Every listener waits for it, so events keep their order. */
  readonly ready: Promise<void>;
  isReady = false;

  constructor(readonly platform: Platform) {
    this.store = new Store(platform);
    this.tabs = new TabRecords(platform, () => this.listenForClosing(true));
    const isAnyUnderWay = (): boolean => this.tabs.ids().some((tabId) => isUnderWay(this.tabs.navigationOf(tabId)));
    this.watches = { traffic: new Watch(isAnyUnderWay), parts: new Watch(), clicks: new Watch() };
    this.ready = Promise.all([this.store.loaded, this.tabs.load()]).then(() => void (this.isReady = true));
    this.toolbar = new Toolbar(this);
    this.workedSites = new WorkedSites(this.store);
    this.consent = new Consent(this);
    this.proof = new Proof(this);
    this.questions = new Questions(this);
    this.loads = new PageLoads(this);
    this.parts = new Subresources(this);
    this.repairs = new Repairs(this);
    this.arrivals = new Arrivals(this);
    this.updater = new Updater(this.store);
    this.ready.then(() => this.loads.resume()).catch(console.error);
    this.store.onChange(() => holdsForTabs(this.store, this.tabs) && this.listenForClosing(true));
    this.keepHouse().catch(console.error);
  }

  /** Makes a listener that waits until the background is ready. */
  whenReady<T>(handle: (details: T) => unknown): (details: T) => void {
    return (details) => void this.ready.then(() => handle(details)).catch(console.error);
  }

  async forgetClosed(): Promise<void> {
    await this.ready;
    await forgetClosed(this.store, this.tabs);
    this.listenForClosing(holdsForTabs(this.store, this.tabs));
  }

  private readonly onTabClosed = (): void => void this.forgetClosed().catch(console.error);

  /** Each tab that closes then wakes Chromium's worker, so it listens only while it holds something of a tab. */
  private listenForClosing(isWanted: boolean): void {
    // Adding it first also takes over one that an earlier start has left with the browser.
    browser.tabs.onRemoved.addListener(this.onTabClosed);
    if (!isWanted) browser.tabs.onRemoved.removeListener(this.onTabClosed);
  }

  private async keepHouse(): Promise<void> {
    await this.ready;
    await pause(FIRST_LOAD_MS);
    await Promise.all([this.store.catchUp(), this.tabs.forgetMovedOn().then(() => this.forgetClosed())]);
  }
}
