import browser from 'webextension-polyfill';
import { addressKey } from '../../../core/navigation/addresses.js';
import type { TabRecord } from '../../tabs/tab-records.js';
import { pause } from '../../timing.js';
import type { Platform } from '../platform.js';
import { DEFAULT_CONTAINER, fetchAsTab } from './own-route.js';
import { redirectTab } from './tab-redirects.js';

/** By then, a tab that can go back has begun to. */
const BACK_MS = 400;
/** A blank page answers at once, unless its opener keeps their process busy. The load must not wait for that. */
const BLANK_MS = 300;

/** By then, an error page has loaded, also on a busy computer. */
const ERROR_PAGE_MS = 3000;
const READ_AGAIN_MS = 50;

/** Firefox tells of a page before the tab shows it. A tab that is still on its way there would seem to be going back. */
async function onceAtRest(tabId: number, address: string | undefined): Promise<browser.Tabs.Tab> {
  for (let waited = 0; ; waited += READ_AGAIN_MS) {
    const tab = await browser.tabs.get(tabId);
    const isThere = address === undefined || addressKey(tab.url ?? '') === addressKey(address);
    if ((isThere && tab.status !== 'loading') || waited >= ERROR_PAGE_MS) return tab;
    await pause(READ_AGAIN_MS);
  }
}

export const FIREFOX_TABS = {
  // No API tells an error page, which keeps the address that failed. But only Firefox's own pages can have such an icon.
  isErrorPage: ({ favIconUrl = '', url = '' }) =>
    url.startsWith('http') && favIconUrl.startsWith('chrome://global/skin/icons/'),

  // The icon comes a moment after the page. Until then, only its refusal of a script tells.
  async isFreshErrorPage({ id, status, favIconUrl, url = '' }) {
    if (status !== 'complete' || favIconUrl || !url.startsWith('https:')) return false;
    const injection = { target: { tabId: id! }, injectImmediately: true, func: () => true };
    return browser.scripting.executeScript(injection).then(
      () => false,
      () => true,
    );
  },

  async replacePage(tabId, url) {
    await browser.tabs.update(tabId, { url, loadReplace: true });
    return true;
  },

  // A private window gives its own store to a new tab.
  sameContextAs: ({ cookieStoreId = DEFAULT_CONTAINER, incognito }) =>
    incognito || cookieStoreId === DEFAULT_CONTAINER ? {} : { cookieStoreId },

  fetchAsTab,

  // It says nothing if there is no page to go back to, so the tab tells.
  async goBack(tabId, from) {
    const { url, openerTabId } = await onceAtRest(tabId, from);
    await browser.tabs.goBack(tabId);
    if (openerTabId === undefined) return true;
    await pause(BACK_MS);
    const tab = await browser.tabs.get(tabId);
    return tab.url !== url || tab.status === 'loading';
  },
  backSkipsUntouched: false,

  redirectTab,
} satisfies Partial<Platform>;

/** An error page cannot be asked for its opener, so a new window is asked while it is still blank. */
export async function noteOpener(tabId: number, record: TabRecord): Promise<void> {
  const frame = await browser.webNavigation.getFrame({ tabId, frameId: 0 }).catch(() => undefined);
  if (frame && frame.url !== 'about:blank') return;
  const injection = { target: { tabId }, injectImmediately: true, func: () => window.opener !== null };
  const answers = await Promise.race([
    browser.scripting.executeScript(injection).catch(() => undefined),
    pause(BLANK_MS),
  ]);
  if (answers?.[0]?.result === true) record.wouldLoseOpener = true;
}
