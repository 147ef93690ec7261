import browser from 'webextension-polyfill';
import { addressKey, hostIn, isWebUrl, withoutCredentials } from '../../core/navigation/addresses.js';
import { failedHostsIn } from '../../core/navigation/page-report.js';
import type { Allowance } from '../../core/policy/allowances.js';
import type { Background } from '../background.js';
import { repairsPages } from '../repair/content-scripts.js';
import { canBeReloaded, markForRepair } from '../repair/in-page.js';
import type { Shown, TabRecords } from '../tabs/tab-records.js';
import { type Handlers, refusal } from './contract.js';
import { loadOf } from './question-commands.js';
import { editAllowances } from './site-commands.js';

/** The `http:` address of the tab's page: the one that was asked for, unless the page has moved on since. */
export function plainAddressOf(tabs: TabRecords, shown: Shown): string {
  const { arrival } = tabs.reportOn(shown);
  const isAsArrived = arrival?.address === addressKey(shown.address);
  return isAsArrived ? arrival.upgrade.from : withoutCredentials(shown.address).replace(/^https:/, 'http:');
}

/** What the popup does with a tab. */
export function tabCommands(background: Background): Pick<Handlers, 'reloadPage' | 'useHttp' | 'mayRepair' | 'repair'> {
  const { store, tabs, consent, questions, loads } = background;
  const shownIn = async (tabId: number): Promise<Shown> =>
    (await tabs.look(tabId)) ?? Promise.reject(refusal('verdict_none'));
  // Loading a form's address would send a GET in its place, and after a redirect so may a reload.
  const refuseForm = (shown: Shown): void => {
    if (tabs.reportOn(shown).isFormResult) throw refusal('errorFormReload');
  };
  const mayRepair = async (shown: Shown): Promise<boolean> =>
    shown.address.startsWith('https:') &&
    !shown.isErrorPage &&
    !tabs.reportOn(shown).isFormResult &&
    repairsPages(store.state) &&
    !store.state.policy(shown.tab.incognito).isExcluded(hostIn(shown.address)) &&
    canBeReloaded(shown.tab.id!);

  return {
    async reloadPage({ tabId }, { isPrivate }) {
      const [tab, shown] = [{ tabId, isPrivate }, await shownIn(tabId)];
      // The question goes on by itself if it has been answered, or is no longer needed.
      if (!isWebUrl(shown.address) || shown.address.startsWith('http:')) return browser.tabs.reload(tabId);
      refuseForm(shown);
      const from = plainAddressOf(tabs, shown);
      const wasUpgraded = tabs.reportOn(shown).arrival !== undefined;
      const decision = store.state.policy(isPrivate).decide(from, undefined, tabId);
      const load = loadOf(background, tab, { from, entry: withoutCredentials(shown.address), isForeign: true });
      // After an ordinary reload, Firefox gives each frame the secure address that it had.
      if (decision.kind === 'leave' && (wasUpgraded || decision.reason === 'exception'))
        return questions.fallBack(tab, load, { bypassCache: true });
      if (!wasUpgraded) return browser.tabs.reload(tabId);
      loads.handle(tab, { kind: 'retrying', time: Date.now(), load });
      await questions.go(tabId, load, load.target);
    },

    async useHttp({ tabId }, caller) {
      const { isPrivate } = caller;
      const shown = await shownIn(tabId);
      const { errorStatus } = tabs.reportOn(shown);
      const failed = failedHostsIn(tabs.reportOn(shown));
      const cause = shown.isErrorPage && !errorStatus ? 'failure' : 'wrong-page';
      const url = plainAddressOf(tabs, shown);
      const yes = await consent.sayYes({ url, lasts: isPrivate ? 'tab' : 'unused', cause, isPrivate, tabIds: [tabId] });
      // A rule would upgrade the parts that failed on the plain page too.
      const lifetime = { kind: 'tab', tabId } as const;
      const add = failed.map((host): Allowance => ({ host, reach: 'host', lifetime, cause: 'user', isPrivate }));
      const undo = await editAllowances(store, { add }, caller);
      return { ...undo, remove: [...yes, ...add] };
    },

    mayRepair: async ({ tabId }) => mayRepair(await shownIn(tabId)),

    async repair({ tabId }) {
      if (!(await mayRepair(await shownIn(tabId)))) throw refusal('errorFormReload');
      await markForRepair(tabId);
      await browser.tabs.reload(tabId);
    },
  };
}
