import browser from 'webextension-polyfill';
import { hostIn, isWebUrl } from '../../core/navigation/addresses.js';
import { type PageReport, securedCountOf } from '../../core/navigation/page-report.js';
import type { Verdict } from '../../core/navigation/verdict.js';
import type { Store } from '../settings/store.js';
import type { Platform } from '../browsers/platform.js';
import { batched, type Readiness } from '../timing.js';
import { readTab, reportOn, type Shown, verdictOn } from './read-tab.js';
import type { TabRecords } from './tab-records.js';

/** Each has an icon of its own shape, and a tooltip. `on` is also what a tab has that Upshift has not read. */
const ICON_STATES = {
  on: { icon: 'on', title: 'toolbarOn', badge: '#0b6b50' },
  secure: { icon: 'on', title: 'toolbarSecure', badge: '#0b6b50' },
  plain: { icon: 'plain', title: 'toolbarPlain', badge: '#55635e' },
  failed: { icon: 'failed', title: 'toolbarFailed', badge: '#a52a1d' },
  plainAndFailed: { icon: 'plain-failed', title: 'toolbarPlainFailed', badge: '#a52a1d' },
  excluded: { icon: 'excluded', title: 'toolbarExcluded', badge: '#55635e' },
  off: { icon: 'off', title: 'toolbarOff', badge: '#55635e' },
};
type IconState = keyof typeof ICON_STATES;

const ICON_STATE_OF: Record<Verdict, IconState> = {
  none: 'on',
  secure: 'on',
  upgraded: 'secure',
  guarded: 'secure',
  repaired: 'secure',
  insecure: 'plain',
  'insecure-broken': 'plainAndFailed',
  failed: 'failed',
  error: 'failed',
  late: 'failed',
  broken: 'failed',
  bouncing: 'failed',
} as const;

/** A page that keeps changing its address must not keep Upshift painting. */
const MAX_REPAINTS = 2;

/** Drawing an icon is dear, and the title tells which one shows. Says whether anything had to change. */
async function show(iconState: IconState, tab: { tabId?: number }, { trustsTitle = true } = {}): Promise<boolean> {
  const { icon, badge } = ICON_STATES[iconState];
  const title = browser.i18n.getMessage(ICON_STATES[iconState].title);
  const titleBefore = trustsTitle ? await browser.action.getTitle(tab) : undefined;
  if (titleBefore === title) return false;
  const before = Object.values(ICON_STATES).find((other) => browser.i18n.getMessage(other.title) === titleBefore);
  const path = { 16: `/icons/${icon}-16.png`, 32: `/icons/${icon}-32.png` };
  await Promise.all([
    before?.icon !== icon && browser.action.setIcon({ ...tab, path }),
    browser.action.setBadgeBackgroundColor({ ...tab, color: badge }),
    browser.action.setTitle({ ...tab, title }),
  ]);
  return true;
}

function badgeFor(iconState: IconState, report: PageReport): string {
  const total = securedCountOf(report);
  if (iconState === 'failed' || iconState === 'plainAndFailed') return '!';
  return total === 0 || iconState === 'off' || iconState === 'excluded' ? '' : total > 999 ? '999+' : String(total);
}

/** The icon says how the page stands, and the badge counts its upgrades. The browser resets both for each new page. */
export class Toolbar {
  private readonly stale = new Set<number>();
  private readonly painting = new Set<number>();
  private readonly paintSoon = batched(100, () => this.paintStale());
  private readonly paintLater = batched(1000, () => this.paintStale());
  private hasPainted = false;

  constructor(
    private readonly platform: Platform,
    private readonly store: Store,
    private readonly records: TabRecords,
    private readonly readiness: Readiness,
  ) {
    store.onChange(batched(200, () => this.paintAll()));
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
    await this.readiness.ready;
    // A tab may close meanwhile.
    await Promise.allSettled(tabIds.map((tabId) => this.paint(tabId)));
  }

  private async paintAll(): Promise<void> {
    await this.readiness.ready;
    const isFirst = !this.hasPainted;
    this.hasPainted = true;
    const isNew = await show(this.store.state.settings.enabled ? 'on' : 'off', {});
    // After a mere sleep, the other tabs are as they were left. A browser that starts may load a plain page unheard.
    const tabs = (await browser.tabs.query({})).filter(
      (tab) => isNew || !isFirst || tab.active || tab.url?.startsWith('http:') || this.isExcluded(tab),
    );
    await Promise.allSettled(tabs.map(({ id }) => this.paint(id!)));
  }

  private isExcluded({ url, incognito }: browser.Tabs.Tab): boolean {
    return isWebUrl(url) && this.store.state.policy(incognito).isExcluded(hostIn(url));
  }

  private iconStateOf(shown: Shown): IconState {
    if (!this.store.state.settings.enabled) return 'off';
    return this.isExcluded(shown.tab)
      ? 'excluded'
      : ICON_STATE_OF[verdictOn(this.records.stateOf(shown.tab.id!), shown)];
  }

  /** One at a time for each tab, or one paint's icon could end up with another's title. */
  private async paint(tabId: number): Promise<void> {
    if (this.painting.has(tabId)) return this.refresh(tabId);
    this.painting.add(tabId);
    await this.paintLatestPage(tabId).finally(() => this.painting.delete(tabId));
  }

  /** If the tab moves on meanwhile, some of the paint may land on the next page, of which Upshift may hear nothing. */
  private async paintLatestPage(tabId: number): Promise<void> {
    for (let repaints = 0; repaints <= MAX_REPAINTS; repaints++) {
      const shown = await readTab(this.platform, tabId);
      if (!shown) return;
      const report = reportOn(this.records.stateOf(tabId), shown);
      const iconState = this.iconStateOf(shown);
      await show(iconState, { tabId }, { trustsTitle: repaints === 0 });
      await browser.action.setBadgeText({
        tabId,
        text: this.store.state.settings.showBadge ? badgeFor(iconState, report) : '',
      });
      if ((await browser.tabs.get(tabId)).url === shown.tab.url) return;
    }
  }
}
