import { isUnderWay } from '../core/navigation/phases.js';
import type { TabEffect, TabEvent } from '../core/tab/events.js';
import { deadlineOf } from '../core/tab/state.js';
import { step } from '../core/tab/step.js';
import type { Platform } from './browsers/platform.js';
import type { Watches } from './browsers/watch.js';
import { readTab, type Shown } from './tabs/read-tab.js';
import type { Tab, TabRecords } from './tabs/tab-records.js';

/** `saved` resolves once the state that caused the effect would outlast a stop of the background. */
export type CarryOut = (tab: Tab, effect: TabEffect, saved: Promise<void>) => Promise<TabEvent | void>;

/** The owner of every tab. It runs `core/tab/step.ts` on each event, keeps the state, and hands the effects' answers back in. */
export class TabRunner {
  constructor(
    private readonly platform: Platform,
    private readonly records: TabRecords,
    private readonly watches: Watches,
    private readonly carryOut: CarryOut,
    private readonly onStateKept: () => void,
  ) {}

  /** Makes good the events that were missed while the background was stopped. */
  resume(): void {
    for (const tab of this.records.tabs()) {
      if (isUnderWay(this.records.stateOf(tab.tabId).navigation)) this.watches.traffic.prolong();
      this.readIfLoading(tab);
      if (this.records.stateOf(tab.tabId).form) this.keepDeadline(tab);
    }
  }

  /** Says whether the request that the event is about must be stopped. */
  dispatch(tab: Tab, event: TabEvent): boolean {
    const before = this.records.stateOf(tab.tabId);
    const { state, effects } = step(before, event);
    // The state is kept first, so that a background that is stopped now does nothing twice.
    const saved = state === before ? Promise.resolve() : this.records.setState(tab, state);
    if (state !== before) this.onStateKept();
    for (const effect of effects)
      this.carryOut(tab, effect, saved)
        .then((answer) => answer && this.dispatch(tab, answer))
        .catch(console.warn);
    if (isUnderWay(state.navigation)) this.watches.traffic.prolong();
    if (event.kind !== 'noted') this.keepDeadline(tab);
    return effects.some(({ kind }) => kind === 'stop-request');
  }

  /** Events can be missed, so this tells the machine what the tab shows now. */
  async read(tab: Tab): Promise<Shown | undefined> {
    const time = Date.now();
    const { revision, navigation } = this.records.stateOf(tab.tabId);
    const shown = await readTab(this.platform, tab.tabId);
    if (!shown) return void (await this.forget(tab.tabId));
    const snapshot = {
      address: shown.address,
      isErrorPage: shown.isErrorPage || (isUnderWay(navigation) && (await this.platform.isFreshErrorPage(shown.tab))),
      isLoading: shown.tab.status !== 'complete',
    };
    this.dispatch(tab, { kind: 'tab-read', time, revision, tab: snapshot });
    return shown;
  }

  /** For a tab that has changed. One whose load is over is not worth reading, unless a deadline waits for that. */
  readIfLoading(tab: Tab): void {
    const { navigation } = this.records.stateOf(tab.tabId);
    if (isUnderWay(navigation) || navigation.deadline !== undefined) this.read(tab).catch(console.error);
  }

  /** The one place where all that is known of a tab goes. */
  async forget(tabId: number): Promise<void> {
    const record = this.records.find(tabId);
    clearTimeout(record?.timer);
    record?.redirect?.end();
    await this.records.remove(tabId);
  }

  private keepDeadline(tab: Tab): void {
    const record = this.records.find(tab.tabId);
    if (!record) return;
    clearTimeout(record.timer);
    const deadline = deadlineOf(record.state);
    const onDeadline = (): void => {
      if (deadline === record.state.navigation.deadline) this.readIfLoading(tab);
      else this.dispatch(tab, { kind: 'deadline', time: Math.max(deadline, Date.now()) });
    };
    if (deadline < Infinity) record.timer = setTimeout(onDeadline, Math.ceil(deadline - Date.now()));
  }
}
