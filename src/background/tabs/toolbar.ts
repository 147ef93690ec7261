import browser from 'webextension-polyfill';
import { batched } from '../timing.js';
import type { Store } from '../storage/store.js';
import { hostIn, isWebUrl } from '../../core/navigation/addresses.js';
import type { TabRecords } from './tab-records.js';

type Look = 'on' | 'off' | 'excluded';

const TITLES: Record<Look, string> = { on: 'toolbarOn', off: 'toolbarOff', excluded: 'toolbarExcluded' };

/** Drawing an icon is dear, and the title tells whether it is right already. Says whether it was not. */
async function show(look: Look, tab: { tabId?: number }): Promise<boolean> {
  const title = browser.i18n.getMessage(TITLES[look]);
  if ((await browser.action.getTitle(tab)) === title) return false;
  await Promise.all([
    browser.action.setIcon({ ...tab, path: { 16: `/icons/${look}-16.png`, 32: `/icons/${look}-32.png` } }),
    browser.action.setTitle({ ...tab, title }),
  ]);
  return true;
}

/** The icon says on, off or excluded; the badge counts a tab's upgrades. The browser resets both for each new page. */
export class Toolbar {
  private readonly stale = new Set<number>();
  private readonly paintSoon = batched(100, () => this.paintStale());
  private readonly paintLater = batched(1000, () => this.paintStale());
  private hasPainted = false;

  constructor(private readonly needs: { store: Store; tabs: TabRecords; ready: Promise<void> }) {
    needs.store.onChange(batched(200, () => this.paintAll()));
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
    await this.needs.ready;
    await Promise.allSettled(tabIds.map(async (tabId) => this.paint(await browser.tabs.get(tabId))));
  }

  private async paintAll(): Promise<void> {
    const { settings } = this.needs.store.state;
    const isFirst = !this.hasPainted;
    this.hasPainted = true;
    const isNew = await show(settings.enabled ? 'on' : 'off', {});
    if (isNew) await browser.action.setBadgeBackgroundColor({ color: '#0b6b50' });
    // After a mere sleep, the other tabs are as they were left.
    const tabs = (await browser.tabs.query({})).filter(
      (tab) => isNew || !isFirst || tab.active || this.lookOf(tab) === 'excluded',
    );
    // A tab may close meanwhile.
    await Promise.allSettled(tabs.map((tab) => this.paint(tab)));
  }

  private lookOf({ url, incognito }: browser.Tabs.Tab): Look {
    const policy = this.needs.store.state.policy(incognito);
    if (!policy.settings.enabled) return 'off';
    return isWebUrl(url) && policy.isExcluded(hostIn(url)) ? 'excluded' : 'on';
  }

  private async paint(tab: browser.Tabs.Tab): Promise<void> {
    const [tabId, look] = [tab.id!, this.lookOf(tab)];
    const shown = await this.needs.tabs.look(tabId);
    const count = shown ? this.needs.tabs.reportOn(shown).total : 0;
    await browser.action.setBadgeText({
      tabId,
      text: count === 0 || look !== 'on' ? '' : count > 999 ? '999+' : String(count),
    });
    await show(look, { tabId });
  }
}
