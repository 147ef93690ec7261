import browser from 'webextension-polyfill';
import { isAt } from '../../core/navigation/load.js';
import { isUnderWay } from '../../core/navigation/phases.js';
import { tabOf } from '../../core/policy/allowances.js';
import type { TabState } from '../../core/tab/state.js';
import type { Platform } from '../browsers/platform.js';
import type { Store } from '../settings/store.js';
import type { TabRunner } from '../tab-runner.js';
import { questionIn, readTab, type Shown } from './read-tab.js';
import type { TabRecords } from './tab-records.js';

/** Forgets the tabs that have closed, with their allowances. A tab may close while nothing listens, so this asks which are left. */
export async function forgetClosed(store: Store, records: TabRecords, runner: TabRunner): Promise<void> {
  const known = records.tabs();
  const { allowances } = store.state.stored.session;
  const open = await browser.tabs.query({});
  const isClosed = (tabId: number): boolean => !open.some(({ id }) => id === tabId);
  await Promise.all(known.filter(({ tabId }) => isClosed(tabId)).map(({ tabId }) => runner.forget(tabId)));

  const isOver = (tabId: number | undefined, isPrivate = false): boolean => {
    // A background sees only the tabs of the windows that it serves.
    if (!isPrivate && !store.platform.servesNormal) return false;
    return tabId === undefined ? isPrivate && !open.some(({ incognito }) => incognito) : isClosed(tabId);
  };
  const gone = new Set(allowances.filter((one) => isOver(tabOf(one), one.isPrivate)));
  if (gone.size === 0) return;
  await store.change(({ userSettings, session }) => ({
    allowances: [...userSettings.allowances, ...session.allowances.filter((one) => !gone.has(one))],
  }));
}

/** Whether anything is held that must go with some tab. */
export function holdsForTabs(store: Store, records: TabRecords): boolean {
  return records.tabs().length > 0 || store.state.stored.session.allowances.some((one) => tabOf(one) !== undefined);
}

/** Each tab that closes wakes Chromium's worker, so Upshift listens only while it holds something of a tab. */
export function closingListener(onClosed: (tabId: number) => void): { listen(): void; stop(): void } {
  const { onRemoved } = browser.tabs;
  let isListening = false;
  const listen = (): void => {
    if (!isListening) onRemoved.addListener(onClosed);
    isListening = true;
  };
  const stop = (): void => {
    // Adding it first also takes over one that an earlier start has left with the browser.
    listen();
    onRemoved.removeListener(onClosed);
    isListening = false;
  };
  return { listen, stop };
}

function isOfUse(state: TabState, shown: Shown): boolean {
  const { phase } = state.navigation;
  // Firefox is slow to show that a page is an error page.
  const mayBeErrorPage =
    phase.name === 'stopped' && (shown.tab.status === 'loading' || isAt(phase.load, shown.address));
  const hasReport = state.reports.some(({ document }) => shown.documents.includes(document));
  return shown.isErrorPage || mayBeErrorPage || hasReport || Boolean(state.form ?? questionIn(state, shown));
}

/** Forgets the tabs that have moved on, while the background slept, to pages of which nothing is known. */
export async function forgetMovedOn(platform: Platform, records: TabRecords, runner: TabRunner): Promise<void> {
  for (const { tabId } of records.tabs()) {
    const shown = await readTab(platform, tabId);
    const record = records.find(tabId);
    const isAtRest = record?.isInherited && !isUnderWay(record.state.navigation);
    if (shown && isAtRest && !isOfUse(record.state, shown)) await runner.forget(tabId);
  }
}
