import browser from 'webextension-polyfill';
import { WARNING_PAGE, type WarningQuery } from '../../contract/pages.js';
import { addressKey, hostIn } from '../../core/navigation/addresses.js';
import type { PageEffect, PageEvent } from '../../core/navigation/events.js';
import { redirectTo, type Load } from '../../core/navigation/load.js';
import { isUpgradeOf } from '../../core/rulesets/ruleset.js';
import type { Consent, KnownTab } from '../consent/consent.js';
import type { Store } from '../settings/store.js';
import type { TabControl } from './tab-control.js';

interface Needs {
  platform: TabControl;
  store: Store;
  consent: Consent;
  loads: { handle(tab: KnownTab, event: PageEvent): unknown };
}

type Reload = browser.Tabs.ReloadReloadPropertiesType;

const pageWith = (query: Partial<WarningQuery>): string =>
  `${browser.runtime.getURL(WARNING_PAGE)}?${new URLSearchParams(query)}`;

/** Opens the question, and sends a load on. A load that Upshift started would count as the user's own, so it starts none. */
export class Questions {
  constructor(private readonly needs: Needs) {}

  /** Makes the tab's next load of its entry end at `to`. Says whether the load can be resumed from that entry. */
  async prepare(tabId: number, load: Load, to: string): Promise<boolean> {
    const detour = redirectTo(to, load);
    const holds = await this.needs.platform.detour(tabId, detour);
    return load.entry !== undefined && (holds || addressKey(load.entry) === addressKey(to));
  }

  /** A load without an entry starts anew, from the question's page, which can do that as a foreign site would. */
  async go(tabId: number, load: Load, to: string, reload: Reload = {}): Promise<void> {
    if (await this.prepare(tabId, load, to)) return browser.tabs.reload(tabId, reload);
    await this.show(await browser.tabs.get(tabId), pageWith({ go: to, ...(load.isForeign && { foreign: 'yes' }) }));
  }

  async fallBack(tab: KnownTab, load: Load, reload?: Reload): Promise<void> {
    this.needs.loads.handle(tab, { kind: 'falling-back', time: Date.now(), load });
    await this.go(tab.tabId, load, load.upgrade.from, reload);
  }

  async ask(known: KnownTab, { load, question, detail }: PageEffect & { kind: 'ask' }): Promise<void> {
    const { store, platform, consent } = this.needs;
    if (question.failure === 'forbidden') await consent.withdraw(known, question.from);
    else if (load.method === 'GET' && (await consent.letsFallBack(known, question.from)))
      return this.fallBack(known, load);

    const { source, name, isOwn } = store.state.causeOf(load.upgrade.source);
    const earlier = load.failed.map(({ address }) => address).filter((address) => address !== question.to);
    const query: WarningQuery = {
      ...{ ...question, detail, source, name },
      ...(earlier.length > 0 && { earlier: earlier.join(' ') }),
      ...(load.entry && { entry: load.entry }),
      ...(load.isForeign && { foreign: 'yes' }),
      ...(isOwn &&
        store.state.stored.userRules.some((one) => one.name === name && isUpgradeOf(one, hostIn(question.from))) && {
          own: 'yes',
        }),
      ...((await consent.isUnknown(load.upgrade)) && { unknown: 'yes' }),
    };
    const tab = await browser.tabs.get(known.tabId);
    if (load.method !== 'GET')
      return this.showBeside(tab, { ...query, formTab: String(await this.backToForm(tab, load)) });
    if (load.entry && (await platform.wouldLoseOpener(tab))) return this.showBeside(tab, query);
    // The page of a script's loop would start it again for whoever goes back.
    await this.show(tab, pageWith(query), question.failure === 'loop' && !load.entry);
  }

  /** One of Upshift's pages takes the place of another in the history. */
  private async show({ id, url = '' }: browser.Tabs.Tab, address: string, replaces = false): Promise<void> {
    const showsOwnPage = url.startsWith(browser.runtime.getURL(''));
    if (!((replaces || showsOwnPage) && (await this.needs.platform.replacePage(id!, address))))
      await browser.tabs.update(id!, { url: address });
  }

  /** Gives the tab that shows the form. One that has no page to go back to was opened by it. */
  private async backToForm({ id, openerTabId }: browser.Tabs.Tab, { entry }: Load): Promise<number> {
    return !entry || (await this.needs.platform.goBack(id!)) ? id! : (openerTabId ?? id!);
  }

  /** In a tab of its own, it leaves the failed tab's form or opener as it is. */
  private async showBeside(tab: browser.Tabs.Tab, query: WarningQuery): Promise<void> {
    // A popup window holds only one tab, so there the browser chooses the window.
    const isPopup = (await browser.windows.get(tab.windowId!)).type === 'popup';
    const created = await browser.tabs.create({
      ...this.needs.platform.sameContextAs(tab),
      url: pageWith({ ...query, failedTab: String(tab.id) }),
      ...(isPopup ? await this.windowLike(tab) : { windowId: tab.windowId!, index: tab.index + 1 }),
      active: tab.active,
    });
    if (isPopup) await browser.windows.update(created.windowId!, { focused: true });
  }

  private async windowLike({ incognito }: browser.Tabs.Tab): Promise<{ windowId: number }> {
    const windows = await browser.windows.getAll({ windowTypes: ['normal'] });
    const found = windows.find((one) => one.incognito === incognito) ?? (await browser.windows.create({ incognito }));
    return { windowId: found.id! };
  }
}
