import browser from 'webextension-polyfill';
import { WARNING_PAGE, type WarningQuery } from '../../contract/pages.js';
import { addressKey } from '../../core/navigation/addresses.js';
import { type Load, redirectTo } from '../../core/navigation/load.js';
import type { Platform } from '../browsers/platform.js';
import type { Target } from './target.js';

/** Sends a load on. One that Upshift started would count as the user's own, so it starts none. */

export function warningPageWith(query: Partial<WarningQuery>): string {
  return `${browser.runtime.getURL(WARNING_PAGE)}?${new URLSearchParams(query)}`;
}

/** One of Upshift's pages takes the place of another in the history. */
export async function showOwnPage(
  platform: Platform,
  tab: browser.Tabs.Tab,
  url: string,
  replaces = false,
): Promise<void> {
  const showsOwnPage = tab.url?.startsWith(browser.runtime.getURL('')) === true;
  const hasReplaced = (replaces || showsOwnPage) && (await platform.replacePage(tab.id!, url));
  if (!hasReplaced) await browser.tabs.update(tab.id!, { url });
}

/** Makes the tab's next load of its entry end at `to`. Says whether the load can be resumed from that entry. */
export async function prepareToResume({ tabId, platform, record }: Target, load: Load, to: string): Promise<boolean> {
  record.redirect?.end();
  record.redirect = platform.redirectTab(tabId, redirectTo(to, load));
  const holds = await record.redirect.holds;
  return load.entry !== undefined && (holds || addressKey(load.entry) === addressKey(to));
}

/** A load without an entry starts anew, from the question's page, which can do that as a foreign site would. */
export async function resumeLoad(target: Target, load: Load, to: string, bypassCache = false): Promise<void> {
  if (await prepareToResume(target, load, to))
    return browser.tabs.reload(target.tabId, bypassCache ? { bypassCache } : {});
  const page = warningPageWith({ go: to, ...(load.isForeign && { foreign: 'yes' }) });
  await showOwnPage(target.platform, await browser.tabs.get(target.tabId), page);
}
