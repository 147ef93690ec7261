import browser from 'webextension-polyfill';
import { tabOf } from '../core/policy/allowances.js';
import type { Store } from './settings/store.js';
import type { TabRecords } from './tabs/tab-records.js';

/*
 * What Upshift knows of browsing lies in memory, and has one owner, with which it goes:
 *
 *   a load               what was typed for it (`tabs/secrets.ts`)
 *   a tab                its record (`tabs/tab-records.ts`), and the allowances for it
 *   the private windows  their allowances, and the memory that holds all of the above for their tabs
 *
 * A tab or a window may close while nothing listens, so this asks which ones are left.
 */
export async function forgetClosed(store: Store, tabs: TabRecords): Promise<void> {
  const known = tabs.ids();
  const { allowances } = store.state.stored.session;
  const open = await browser.tabs.query({});
  const isClosed = (tabId: number): boolean => !open.some(({ id }) => id === tabId);
  await tabs.forget(known.filter(isClosed));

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
export function holdsForTabs(store: Store, tabs: TabRecords): boolean {
  return tabs.ids().length > 0 || store.state.stored.session.allowances.some((one) => tabOf(one) !== undefined);
}
