import type { PageEffect, PageEvent } from '../../core/navigation/events.js';
import { step } from '../../core/navigation/page-load.js';
import { isUnderWay, type Phase } from '../../core/navigation/phases.js';
import { isAnswering } from '../../network/own-requests.js';
import type { Consent, KnownTab } from '../consent/consent.js';
import type { Arrivals } from './arrivals.js';
import type { Questions } from './questions.js';
import type { TabIdentity } from '../browsers/requests.js';
import type { Secrets } from './secrets.js';
import type { TabControl } from './tab-control.js';
import type { Shown, TabRecords } from './tab-records.js';
import type { Watches } from '../browsers/watch.js';

interface Needs {
  platform: TabControl;
  consent: Consent;
  arrivals: Arrivals;
  questions: Questions;
  tabs: TabRecords;
  secrets: Secrets;
  watches: Watches;
}

/** Runs the state machine of `core/navigation/page-load.ts` for each tab: keeps its deadline, and carries out its effects. */
export class PageLoads {
  private readonly timers = new Map<number, ReturnType<typeof setTimeout>>();

  constructor(private readonly needs: Needs) {}

  /** Makes good the events that were missed while the background was stopped. */
  resume(): void {
    const { tabs, watches } = this.needs;
    for (const tabId of tabs.ids().filter((id) => isUnderWay(tabs.navigationOf(id)))) {
      watches.traffic.prolong();
      this.lookSoon(tabId);
    }
  }

  /** Says whether the request must be stopped. */
  handle(identity: TabIdentity, event: PageEvent): boolean {
    const { tabs, watches } = this.needs;
    const tab = tabs.known(identity);
    const before = tabs.navigationOf(tab.tabId);
    const { state, effects } = step(before, event);
    // The state is kept first, so that a background that is stopped now does nothing twice.
    const saved = state === before ? Promise.resolve() : tabs.setNavigation(tab, state);
    if (state.phase.name !== before.phase.name) this.changePhase(tab, before.phase, state.phase, event);
    for (const effect of effects) this.carryOut(tab, effect, saved).catch(console.warn);
    if (isUnderWay(state)) watches.traffic.prolong();
    this.keepDeadline(tab.tabId);
    return effects.some(({ kind }) => kind === 'stop-request');
  }

  /** Tells the machine what the tab shows now. */
  async look(tabId: number): Promise<Shown | undefined> {
    const { tabs, secrets } = this.needs;
    const [time, before] = [Date.now(), tabs.navigationOf(tabId)];
    const shown = await tabs.look(tabId);
    if (!shown) secrets.drop(tabId);
    if (!shown) return void (await tabs.forget([tabId]));
    const tab = { address: shown.address, isErrorPage: shown.isErrorPage, isLoading: shown.tab.status !== 'complete' };
    // What was seen is out of date if an event has come meanwhile.
    if (tabs.navigationOf(tabId) === before) this.handle({ tabId }, { kind: 'tab-read', time, tab });
    return shown;
  }

  /** For a tab that has changed. One whose load is over is not worth a look. */
  lookSoon(tabId: number): void {
    if (isUnderWay(this.needs.tabs.navigationOf(tabId))) this.look(tabId).catch(console.error);
  }

  private keepDeadline(tabId: number): void {
    clearTimeout(this.timers.get(tabId));
    this.timers.delete(tabId);
    const { deadline } = this.needs.tabs.navigationOf(tabId);
    if (deadline !== undefined)
      this.timers.set(
        tabId,
        setTimeout(() => this.lookSoon(tabId), Math.ceil(deadline - Date.now())),
      );
  }

  /** What belongs to a phase comes and goes with it. */
  private changePhase(tab: KnownTab, before: Phase, after: Phase, event: PageEvent): void {
    const { secrets, consent, platform, tabs } = this.needs;
    if (after.name === 'asked') secrets.dropUnlessTaken(tab.tabId);
    if ('load' in before && ['idle', 'http', 'shown', 'stopped'].includes(after.name)) secrets.drop(tab.tabId);
    if (before.name === 'waiting' || before.name === 'falling-back') platform.endDetour(tab.tabId);
    if (before.name === 'browser-asking')
      consent.stepBack(tab, event.kind === 'left-alone' ? event : undefined).catch(console.warn);
    const isStillAsked = (): boolean => tabs.navigationOf(tab.tabId).phase.name === 'browser-asking';
    if (after.name === 'browser-asking') consent.stepAside(tab, after.load.upgrade, isStillAsked).catch(console.warn);
  }

  private async carryOut(tab: KnownTab, effect: PageEffect, saved: Promise<void>): Promise<unknown> {
    const { questions, arrivals, watches } = this.needs;
    switch (effect.kind) {
      case 'go':
        return saved.then(() => questions.go(tab.tabId, effect.load, effect.load.target));
      case 'ask':
        return saved.then(() => questions.ask(tab, effect));
      case 'arrived':
        return arrivals.arrived(tab, effect.address, effect.method, effect.arrival);
      case 'arrived-on-http':
        return arrivals.arrivedOnHttp(tab, effect.reason);
      case 'check-status':
        return arrivals.checkStatus(tab, effect.address);
      case 'explain-error':
        return arrivals.explainError(tab, effect.address);
      case 'check-connection':
        return this.checkConnection(tab, effect.origin);
      case 'watch-clicks':
        return watches.clicks.prolong();
      case 'stop-request':
        return undefined;
    }
  }

  private async checkConnection(tab: KnownTab, origin: string): Promise<void> {
    const shown = await this.needs.tabs.look(tab.tabId);
    const mayFetch = shown && this.needs.platform.mayFetchFor(shown.tab);
    if (!shown || (mayFetch && !(await isAnswering(origin)))) return;
    this.handle(tab, { kind: 'checked', time: Date.now(), origin, connection: mayFetch ? 'works' : 'uncheckable' });
  }
}
