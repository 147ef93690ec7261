import browser from 'webextension-polyfill';
import { WARNING_PAGE, type WarningQuery } from '../../contract/pages.js';
import { hostIn } from '../../core/navigation/addresses.js';
import type { PageEffect, PageEvent, Warning } from '../../core/navigation/events.js';
import { step, tickDelay } from '../../core/navigation/page-load.js';
import { countUpgrade } from '../../core/navigation/page-report.js';
import type { Stats } from '../storage/statistics.js';
import type { Store } from '../storage/store.js';
import type { TabIdentity } from './requests.js';
import type { Secrets } from './secrets.js';
import type { TabControl } from './tab-control.js';
import type { Shown, TabRecords } from './tab-records.js';
import type { Toolbar } from './toolbar.js';
import type { UnknownHosts } from './unknown-hosts.js';
import type { Watches } from './watch.js';

interface Needs {
  platform: TabControl;
  store: Store;
  stats: Stats;
  unknownHosts: UnknownHosts;
  tabs: TabRecords;
  toolbar: Toolbar;
  secrets: Secrets;
  watches: Watches;
}

const CHECK_MS = 20_000;

/** Runs the state machine of `core/navigation/page-load.ts` for each tab: gives it events and time, and carries out its effects. */
export class PageLoads {
  private readonly ticks = new Map<number, { timer: ReturnType<typeof setTimeout>; due: number }>();

  constructor(private readonly needs: Needs) {}

  /** Goes on with the loads that were under way when the background was stopped. */
  resume(): void {
    for (const tabId of this.needs.tabs.ids()) this.scheduleTick(tabId);
  }

  /** Says whether the request must be stopped. `shown` comes with a tick. */
  handle(tab: TabIdentity, event: PageEvent, shown?: Shown): boolean {
    const { tabs, secrets } = this.needs;
    const before = tabs.navigationOf(tab.tabId);
    const { state, effects } = step(before, event);
    // The state is kept first, so that a background that is stopped now does nothing twice.
    const saved = state === before ? Promise.resolve() : tabs.setNavigation(tab, state);
    if (state.phase.name !== before.phase.name) {
      if (state.phase.name === 'warned') secrets.dropUnlessTaken(tab.tabId);
      if (state.phase.name === 'idle' || state.phase.name === 'answered') secrets.drop(tab.tabId);
    }
    for (const effect of effects) this.carryOut(tab, effect, saved, shown).catch(console.warn);
    if (event.kind === 'sent' && event.address.startsWith('http:'))
      this.needs.unknownHosts.renewException(tab, hostIn(event.address));
    this.scheduleTick(tab.tabId);
    return effects.some(({ kind }) => kind === 'stop-request');
  }

  /** Tells the machine what the tab shows now. */
  async tick(tabId: number): Promise<Shown | undefined> {
    const { tabs } = this.needs;
    const [time, before] = [Date.now(), tabs.navigationOf(tabId)];
    const shown = await tabs.look(tabId);
    if (!shown) this.needs.secrets.drop(tabId);
    if (!shown) return void (await tabs.forget([tabId]));
    const tab = { address: shown.address, isErrorPage: shown.isErrorPage, isLoading: shown.tab.status !== 'complete' };
    // What was seen is out of date if an event has come meanwhile.
    if (tabs.navigationOf(tabId) === before) this.handle({ tabId }, { kind: 'tick', time, tab }, shown);
    else this.scheduleTick(tabId);
    return shown;
  }

  private scheduleTick(tabId: number): void {
    const delay = tickDelay(this.needs.tabs.navigationOf(tabId));
    if (delay === undefined) return;
    this.needs.watches.traffic.prolong();
    const [due, planned] = [Date.now() + delay, this.ticks.get(tabId)];
    if (planned && planned.due <= due) return;
    clearTimeout(planned?.timer);
    const timer = setTimeout(() => {
      this.ticks.delete(tabId);
      this.tick(tabId).catch(console.error);
    }, delay);
    this.ticks.set(tabId, { timer, due });
  }

  private async carryOut(tab: TabIdentity, effect: PageEffect, saved: Promise<void>, shown?: Shown): Promise<unknown> {
    const { tabs, stats, toolbar, watches } = this.needs;
    switch (effect.kind) {
      case 'go':
        return saved.then(() => this.load(tab.tabId, effect.address, effect.replaces));
      case 'warn':
        return saved.then(() => this.warn(tab.tabId, effect.warning, effect.replaces));
      case 'count':
        return tabs.isPrivate(tab) || stats.count(hostIn(effect.upgrade.from));
      case 'mark-page':
        tabs.note(tab, shown!.documents[0]!, (report) => {
          if (!report.arrival && effect.arrival.by === 'upshift')
            countUpgrade(report, hostIn(effect.arrival.upgrade.from));
          report.arrival = effect.arrival;
        });
        toolbar.refresh(tab.tabId);
        return tabs.isPrivate(tab) || this.needs.unknownHosts.remember(effect.arrival);
      case 'check-connection':
        return this.checkConnection(tab.tabId, effect.origin);
      case 'watch-clicks':
        return watches.clicks.prolong();
      case 'browser-question':
        return this.needs.unknownHosts.followQuestion(tab, effect.upgrade, effect.outcome);
      case 'stop-request':
        return undefined;
    }
  }

  private async load(tabId: number, url: string, replaces: boolean): Promise<void> {
    if (!(replaces && (await this.needs.platform.replacePage(tabId, url)))) await browser.tabs.update(tabId, { url });
  }

  /** Any answer will do. It asks for a small file, as the page itself may be what is slow. */
  private async checkConnection(tabId: number, origin: string): Promise<void> {
    const mayFetch = this.needs.platform.mayFetchFor(await browser.tabs.get(tabId));
    if (mayFetch) {
      const options = { method: 'HEAD', credentials: 'omit', cache: 'no-store', redirect: 'manual' } as const;
      const answer = await fetch(`${origin}/favicon.ico`, { ...options, signal: AbortSignal.timeout(CHECK_MS) }).catch(
        () => undefined,
      );
      if (!answer) return;
    }
    this.handle(
      { tabId },
      { kind: 'checked', time: Date.now(), origin, connection: mayFetch ? 'works' : 'uncheckable' },
    );
  }

  private async warn(
    tabId: number,
    { upgrade, method, failure, detail, failed }: Warning,
    replaces: boolean,
  ): Promise<void> {
    const { store, platform } = this.needs;
    const { source, name, isOwn } = store.state.causeOf(upgrade.source);
    const query: WarningQuery = {
      ...{ failure, detail, method, source, name, from: upgrade.from, to: failed.at(-1)! },
      ...(failed.length > 1 && { earlier: failed.slice(0, -1).join(' ') }),
      ...(isOwn && { own: 'yes' }),
      ...((await this.needs.unknownHosts.isUnknown(upgrade)) && { unknown: 'yes' }),
    };
    const addressWith = (more: Partial<WarningQuery>): string =>
      `${browser.runtime.getURL(WARNING_PAGE)}?${new URLSearchParams({ ...query, ...more })}`;
    if (method === 'GET') return this.load(tabId, addressWith({}), replaces);

    // A form's warning gets a tab of its own. It can then hold what was typed while the form's tab goes back.
    const tab = await browser.tabs.get(tabId);
    const hasGoneBack =
      replaces &&
      (await browser.tabs.goBack(tabId).then(
        () => true,
        () => false,
      ));
    const opener = replaces && !hasGoneBack ? tab.openerTabId : undefined;
    await browser.tabs.create({
      ...platform.sameContextAs(tab),
      url: addressWith({ failedTab: String(tabId), formTab: String(opener ?? tabId) }),
      windowId: tab.windowId!,
      index: tab.index + 1,
      active: tab.active,
    });
  }
}
