import { Updater } from './channels/updater.js';
import { forgetClosed } from './lifetimes.js';
import type { Platform } from './platform.js';
import { Stats } from './storage/statistics.js';
import { Store } from './storage/store.js';
import { PageLoads } from './tabs/page-loads.js';
import { PageParts } from './tabs/page-parts.js';
import { Secrets } from './tabs/secrets.js';
import { TabRecords } from './tabs/tab-records.js';
import { Toolbar } from './tabs/toolbar.js';
import { UnknownHosts } from './tabs/unknown-hosts.js';
import { Watch, type Watches } from './tabs/watch.js';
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
  readonly watches: Watches = { traffic: new Watch(), parts: new Watch(), clicks: new Watch() };
  readonly unknownHosts: UnknownHosts;
  readonly loads: PageLoads;
  readonly parts: PageParts;
  readonly updater: Updater;

  /** Resolves once storage has been read. Every listener waits for it, so events keep their order. */
  readonly ready: Promise<void>;
  isReady = false;

  constructor(readonly platform: Platform) {
    this.store = new Store(platform);
    this.tabs = new TabRecords(platform);
    this.ready = Promise.all([this.store.loaded, this.tabs.load()]).then(() => void (this.isReady = true));
    this.toolbar = new Toolbar(this);
    this.unknownHosts = new UnknownHosts(this);
    this.loads = new PageLoads(this);
    this.parts = new PageParts(this);
    this.updater = new Updater(this.store);
    this.ready.then(() => this.loads.resume()).catch(console.error);
    this.keepHouse().catch(console.error);
  }

  /** Makes a listener that waits until the background is ready. */
  whenReady<T>(handle: (details: T) => unknown): (details: T) => void {
    return (details) => void this.ready.then(() => handle(details)).catch(console.error);
  }

  async forgetClosed(): Promise<void> {
    await this.ready;
    await forgetClosed(this.store, this.tabs);
  }

  private async keepHouse(): Promise<void> {
    await this.ready;
    await pause(FIRST_LOAD_MS);
    await Promise.all([this.store.catchUp(), this.forgetClosed()]);
  }
}
