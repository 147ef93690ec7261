import browser from 'webextension-polyfill';
import { hostIn, isWebUrl } from '../../core/navigation/addresses.js';
import { type PageReport, securedCountOf } from '../../core/navigation/page-report.js';
import type { Verdict } from '../../core/navigation/verdict.js';
import type { Store } from '../settings/store.js';
import { batched } from '../timing.js';
import type { Shown, TabRecords } from './tab-records.js';

/** Each has an icon of its own shape, and a tooltip. `on` is also what a tab has that Upshift has not looked at. */
const LOOKS = {
  on: { icon: 'on', title: 'toolbarOn', badge: '#0b6b50' },
  secure: { icon: 'on', title: 'toolbarSecure', badge: '#0b6b50' },
  plain: { icon: 'plain', title: 'toolbarPlain', badge: '#55635e' },
  failed: { icon: 'failed', title: 'toolbarFailed', badge: '#a52a1d' },
  plainAndFailed: { icon: 'plain-failed', title: 'toolbarPlainFailed', badge: '#a52a1d' },
  excluded: { icon: 'excluded', title: 'toolbarExcluded', badge: '#55635e' },
  off: { icon: 'off', title: 'toolbarOff', badge: '#55635e' },
};
type Look = keyof typeof LOOKS;

const LOOK_OF: Record<Verdict, Look> = {
  ...{ none: 'on', secure: 'on', upgraded: 'secure', guarded: 'secure', repaired: 'secure' },
  ...{ insecure: 'plain', 'insecure-broken': 'plainAndFailed' },
  ...{ failed: 'failed', error: 'failed', late: 'failed', broken: 'failed', bouncing: 'failed' },
} as const;

/** A page that keeps changing its address must not keep Upshift painting. */
const MAX_REPAINTS = 2;

/** Drawing an icon is dear, and the title tells which one shows. Says whether anything had to change. */
async function show(look: Look, tab: { tabId?: number }, { trustsTitle = true } = {}): Promise<boolean> {
  const { icon, badge } = LOOKS[look];
  const title = browser.i18n.getMessage(LOOKS[look].title);
  const titleBefore = trustsTitle ? await browser.action.getTitle(tab) : undefined;
  if (titleBefore === title) return false;
  const before = Object.values(LOOKS).find((other) => browser.i18n.getMessage(other.title) === titleBefore);
  const path = { 16: `/icons/${icon}-16.png`, 32: `/icons/${icon}-32.png` };
  await Promise.all([
    before?.icon !== icon && browser.action.setIcon({ ...tab, path }),
    browser.action.setBadgeBackgroundColor({ ...tab, color: badge }),
    browser.action.setTitle({ ...tab, title }),
  ]);
  return true;
}

function badgeFor(look: Look, report: PageReport): string {
  const total = securedCountOf(report);
  if (look === 'failed' || look === 'plainAndFailed') return '!';
  return total === 0 || look === 'off' || look === 'excluded' ? '' : total > 999 ? '999+' : String(total);
}

/** The icon says how the page stands, and the badge counts its upgrades. The browser resets both for each new page. */
export class Toolbar {
  private readonly stale = new Set<number>();
  private readonly painting = new Set<number>();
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

  /** For a page's parts: painting after each would slow the page that is loading them. */
  refreshLater(tabId: number): void {
    this.stale.add(tabId);
    this.paintLater();
  }

  private async paintStale(): Promise<void> {
    const tabIds = [...this.stale];
    this.stale.clear();
    await this.needs.ready;
    // A tab may close meanwhile.
    await Promise.allSettled(tabIds.map((tabId) => this.paint(tabId)));
  }

  private async paintAll(): Promise<void> {
    await this.needs.ready;
    const isFirst = !this.hasPainted;
    this.hasPainted = true;
    const isNew = await show(this.needs.store.state.settings.enabled ? 'on' : 'off', {});
    // After a mere sleep, the other tabs are as they were left. A browser that starts may load a plain page unheard.
    const tabs = (await browser.tabs.query({})).filter(
      (tab) => isNew || !isFirst || tab.active || tab.url?.startsWith('http:') || this.isExcluded(tab),
    );
    await Promise.allSettled(tabs.map(({ id }) => this.paint(id!)));
  }

  private isExcluded({ url, incognito }: browser.Tabs.Tab): boolean {
    return isWebUrl(url) && this.needs.store.state.policy(incognito).isExcluded(hostIn(url));
  }

  private lookOf(shown: Shown): Look {
    if (!this.needs.store.state.settings.enabled) return 'off';
    return this.isExcluded(shown.tab) ? 'excluded' : LOOK_OF[this.needs.tabs.verdictOn(shown)];
  }

  /** One at a time for each tab, or one paint's icon could end up with another's title. */
  private async paint(tabId: number): Promise<void> {
    if (this.painting.has(tabId)) return this.refresh(tabId);
    this.painting.add(tabId);
    await this.paintLatestPage(tabId).finally(() => this.painting.delete(tabId));
  }

  /** If the tab moves on meanwhile, some of the paint may land on the next page, of which Upshift may hear nothing. */
  private async paintLatestPage(tabId: number): Promise<void> {
    const { tabs, store } = this.needs;
    for (let repaints = 0; repaints <= MAX_REPAINTS; repaints++) {
      const shown = await tabs.look(tabId);
      if (!shown) return;
      const report = tabs.reportOn(shown);
      const look = this.lookOf(shown);
      await show(look, { tabId }, { trustsTitle: repaints === 0 });
      await browser.action.setBadgeText({ tabId, text: store.state.settings.showBadge ? badgeFor(look, report) : '' });
      if ((await browser.tabs.get(tabId)).url === shown.tab.url) return;
    }
  }
}
