import browser from 'webextension-polyfill';
import { hostOf } from '../../core/host.js';
import { batched } from '../queue.js';
import type { Store } from '../storage/store.js';
import type { TabRecords } from './tab-records.js';

type Look = 'on' | 'off' | 'excluded';

const TITLES: Record<Look, string> = { on: 'toolbarOn', off: 'toolbarOff', excluded: 'toolbarExcluded' };

export function isWebUrl(url: string | undefined): url is `http${string}` {
  return url !== undefined && /^https?:\/\//.test(url);
}

function show(look: Look, tab: { tabId?: number }): Promise<unknown> {
  return Promise.all([
    browser.action.setIcon({ ...tab, path: { 16: `/icons/${look}-16.png`, 32: `/icons/${look}-32.png` } }),
    browser.action.setTitle({ ...tab, title: browser.i18n.getMessage(TITLES[look]) }),
  ]);
}

/** The icon says on, off or excluded; the badge counts a tab's upgrades. */
export class Toolbar {
  private readonly stale = new Set<number>();
  private readonly paintSoon = batched(100, () => this.paintStale());
  private readonly paintLater = batched(1000, () => this.paintStale());

  constructor(
    private readonly store: Store,
    private readonly tabs: TabRecords,
  ) {
    store.onChange(batched(50, () => this.paintAll()));
  }

  refresh(tabId: number): void {
    this.stale.add(tabId);
    this.paintSoon();
  }

  /** For a page's subresources: painting after each would slow the page that is loading them. */
  refreshLater(tabId: number): void {
    this.stale.add(tabId);
    this.paintLater();
  }

  private async paintStale(): Promise<void> {
    const tabIds = [...this.stale];
    this.stale.clear();
    await Promise.allSettled(tabIds.map(async (tabId) => this.paint(await browser.tabs.get(tabId))));
  }

  private async paintAll(): Promise<void> {
    await this.tabs.loaded;
    await browser.action.setBadgeBackgroundColor({ color: '#0b6b50' });
    await show(this.store.state.settings.enabled ? 'on' : 'off', {});
    // A tab may close meanwhile.
    await Promise.allSettled((await browser.tabs.query({})).map((tab) => this.paint(tab)));
  }

  private async paint({ id: tabId, url, incognito }: browser.Tabs.Tab): Promise<void> {
    if (tabId === undefined) return;
    const policy = this.store.state.policy(incognito);
    const look = !policy.settings.enabled
      ? 'off'
      : isWebUrl(url) && policy.isExcluded(hostOf(new URL(url)))
        ? 'excluded'
        : 'on';
    const { count } = this.tabs.get(tabId);
    await browser.action.setBadgeText({
      tabId,
      text: count === 0 || look !== 'on' ? '' : count > 999 ? '999+' : String(count),
    });
    // Drawing an icon is dear, and the title tells whether it is right already.
    if ((await browser.action.getTitle({ tabId })) !== browser.i18n.getMessage(TITLES[look]))
      await show(look, { tabId });
  }
}
