import browser from 'webextension-polyfill';
import type { WarningQuery } from '../../contract/pages.js';
import { hostIn } from '../../core/navigation/addresses.js';
import { isUpgradeOf } from '../../core/rulesets/ruleset.js';
import type { TabEffect, TabEvent } from '../../core/tab/events.js';
import type { Platform } from '../browsers/platform.js';
import type { EffectiveSettings } from '../settings/effective-settings.js';
import { showOwnPage, warningPageWith } from './resume-load.js';
import type { Target } from './target.js';

type Ask = TabEffect & { kind: 'ask' };

function queryFor(
  { load, question, detail, isSignIn }: Ask,
  settings: EffectiveSettings,
  isUnknown: boolean,
): WarningQuery {
  const { source, name, isOwn } = settings.causeOf(load.upgrade.source);
  const earlier = load.failed.map(({ address }) => address).filter((address) => address !== question.to);
  const isAlwaysUpgrade =
    isOwn && settings.stored.userRules.some((one) => one.name === name && isUpgradeOf(one, hostIn(question.from)));
  return {
    ...question,
    detail,
    source,
    name,
    ...(earlier.length > 0 && { earlier: earlier.join(' ') }),
    ...(load.entry && { entry: load.entry }),
    ...(load.isForeign && { foreign: 'yes' }),
    ...(isAlwaysUpgrade && { own: 'yes' }),
    ...(isUnknown && { unknown: 'yes' }),
    ...(isUnknown && isSignIn && { signIn: 'yes' }),
  };
}

async function windowLike({ incognito }: browser.Tabs.Tab): Promise<{ windowId: number }> {
  const windows = await browser.windows.getAll({ windowTypes: ['normal'] });
  const found = windows.find((one) => one.incognito === incognito) ?? (await browser.windows.create({ incognito }));
  return { windowId: found.id! };
}

/** In a tab of its own, it leaves the failed tab's form or opener as it is. */
async function showBeside(platform: Platform, tab: browser.Tabs.Tab, query: WarningQuery): Promise<void> {
  // A popup window holds only one tab, so there the browser chooses the window.
  const isPopup = (await browser.windows.get(tab.windowId!)).type === 'popup';
  const created = await browser.tabs.create({
    ...platform.sameContextAs(tab),
    url: warningPageWith({ ...query, failedTab: String(tab.id) }),
    ...(isPopup ? await windowLike(tab) : { windowId: tab.windowId!, index: tab.index + 1 }),
    active: tab.active,
  });
  if (isPopup) await browser.windows.update(created.windowId!, { focused: true });
}

/** Opens the question, unless the user has answered it before. */
export async function askUser(target: Target, settings: EffectiveSettings, ask: Ask): Promise<TabEvent | void> {
  const { tabId, platform, record, mode } = target;
  const { load, question } = ask;
  if (question.failure === 'forbidden') await mode.consent.withdraw(tabId, question.from);
  else if (load.method === 'GET' && (await mode.consent.letsFallBack(tabId, question.from)))
    return { kind: 'may-use-http', time: Date.now(), load };

  const query = queryFor(ask, settings, await mode.consent.isUnknown(load.upgrade));
  const tab = await browser.tabs.get(tabId);
  if (load.method !== 'GET') {
    // A tab that has no page to go back to was opened by the form.
    const showsForm = !load.entry || (await platform.goBack(tabId, load.entry));
    return showBeside(platform, tab, { ...query, formTab: String(showsForm ? tabId : (tab.openerTabId ?? tabId)) });
  }
  if (load.entry && record.wouldLoseOpener) return showBeside(platform, tab, query);
  // The page of a script's loop would start it again for whoever goes back.
  await showOwnPage(platform, tab, warningPageWith(query), question.failure === 'loop' && !load.entry);
}
