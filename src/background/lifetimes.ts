import browser from 'webextension-polyfill';
import type { Store } from './storage/store.js';
import type { TabRecords } from './tabs/tab-records.js';

/*
 * What Upshift knows of browsing lies in memory, and has one owner, with which it goes:
 *
 *   a load               what was typed for it (`tabs/secrets.ts`)
 *   a tab                its record (`tabs/tab-records.ts`), and the exceptions for it
 *   the private windows  their excluded sites, and the memory that holds all of the above for their tabs
 *
 * Listening for every tab that closes would wake the background for each. So this asks which ones are left: at each
 * start, when a window closes, and when a tab closes while the background is watching anyway.
 */
export async function forgetClosed(store: Store, tabs: TabRecords): Promise<void> {
  const known = tabs.ids();
  const { session } = store.state.facts;
  const open = await browser.tabs.query({});
  const isClosed = (tabId: number): boolean => !open.some(({ id }) => id === tabId);
  await tabs.forget(known.filter(isClosed));

  const closed = [...session.tabExceptions, ...session.privateTabExceptions].map(({ tabId }) => tabId).filter(isClosed);
  const isPrivateOver = session.privateSites.length > 0 && !open.some(({ incognito }) => incognito);
  if (closed.length === 0 && !isPrivateOver) return;
  await store.change(({ session: { tabExceptions, privateTabExceptions } }) => ({
    session: {
      tabExceptions: tabExceptions.filter(({ tabId }) => !closed.includes(tabId)),
      privateTabExceptions: privateTabExceptions.filter(({ tabId }) => !closed.includes(tabId)),
      ...(isPrivateOver && { privateSites: [] }),
    },
  }));
}
