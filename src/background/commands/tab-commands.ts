import browser from 'webextension-polyfill';
import { addressKey, hostIn, withoutCredentials } from '../../core/navigation/addresses.js';
import { failedHostsIn, type PageReport } from '../../core/navigation/page-report.js';
import type { Allowance } from '../../core/policy/allowances.js';
import type { Platform } from '../browsers/platform.js';
import type { BrowsingMode } from '../browsing-modes.js';
import { resumeLoad } from '../effects/resume-load.js';
import { refusal } from '../sentences.js';
import { repairsPages } from '../repair/content-scripts.js';
import { canBeReloaded, markForRepair } from '../repair/in-page.js';
import type { Store } from '../settings/store.js';
import type { TabRunner } from '../tab-runner.js';
import { readTab, reportOn, type Shown } from '../tabs/read-tab.js';
import type { TabRecords } from '../tabs/tab-records.js';
import type { Handlers } from './contract.js';
import { loadOf } from './question-commands.js';
import { editAllowances } from './site-commands.js';

type TabCommand = 'reloadPage' | 'useHttp' | 'mayRepair' | 'repair';
type Page = Shown & { report: PageReport };

/** The `http:` address of the tab's page: the one that was asked for, unless the page has moved on since. */
function httpAddressOf({ address, report: { arrival } }: Page): string {
  const isAsArrived = arrival?.address === addressKey(address);
  return isAsArrived ? arrival.upgrade.from : withoutCredentials(address).replace(/^https:/, 'http:');
}

/** What the popup does with a tab. */
export function tabCommands(
  platform: Platform,
  store: Store,
  records: TabRecords,
  runner: TabRunner,
): Pick<Handlers, TabCommand> {
  async function pageIn(tabId: number): Promise<Page> {
    const shown = await readTab(platform, tabId);
    if (!shown) throw refusal('verdict_none');
    return { ...shown, report: reportOn(records.stateOf(tabId), shown) };
  }

  async function mayRepair(tabId: number, mode: BrowsingMode): Promise<boolean> {
    const { address, isErrorPage, report } = await pageIn(tabId);
    if (!address.startsWith('https:') || isErrorPage || report.isFormResult) return false;
    return repairsPages(store.state) && !mode.policy().isExcluded(hostIn(address)) && canBeReloaded(tabId);
  }

  return {
    async reloadPage({ tabId }, { mode }) {
      const tab = { tabId, mode };
      const page = await pageIn(tabId);
      // The question goes on by itself if it has been answered, or is no longer needed.
      if (!page.address.startsWith('https://')) return browser.tabs.reload(tabId);
      // Loading a form's address would send a GET in its place, and after a redirect so may a reload.
      if (page.report.isFormResult) throw refusal('errorFormReload');
      const from = httpAddressOf(page);
      const wasUpgraded = page.report.arrival !== undefined;
      const decision = mode.policy().decide(from, undefined, tabId);
      const load = loadOf(tab, { from, entry: withoutCredentials(page.address), isForeign: true });
      // After an ordinary reload, Firefox gives each frame the secure address that it had.
      if (decision.kind === 'leave' && (wasUpgraded || decision.reason === 'exception'))
        return void runner.dispatch(tab, { kind: 'may-use-http', time: Date.now(), load, bypassCache: true });
      if (!wasUpgraded) return browser.tabs.reload(tabId);
      runner.dispatch(tab, { kind: 'retrying', time: Date.now(), load });
      await resumeLoad({ ...tab, platform, record: records.recordOf(tab) }, load, load.target);
    },

    async useHttp({ tabId }, caller) {
      const { consent, isPrivate } = caller.mode;
      const page = await pageIn(tabId);
      const cause = page.isErrorPage && !page.report.errorStatus ? 'failure' : 'wrong-page';
      const yes = await consent.sayYes({
        url: httpAddressOf(page),
        lasts: consent.usualLifetime,
        cause,
        tabIds: [tabId],
      });
      // A rule would upgrade the subresources that failed on the HTTP page too.
      const lifetime = { kind: 'tab', tabId } as const;
      const add = failedHostsIn(page.report).map((host): Allowance => ({
        host,
        reach: 'host',
        lifetime,
        cause: 'user',
        isPrivate,
      }));
      const undo = await editAllowances(store, { add }, caller);
      return { ...undo, remove: [...yes, ...add] };
    },

    mayRepair: ({ tabId }, { mode }) => mayRepair(tabId, mode),

    async repair({ tabId }, { mode }) {
      if (!(await mayRepair(tabId, mode))) throw refusal('errorFormReload');
      await markForRepair(tabId);
      await browser.tabs.reload(tabId);
    },
  };
}
