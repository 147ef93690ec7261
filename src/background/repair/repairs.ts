import type browser from 'webextension-polyfill';
import type { HostAnswer, RelayMessage } from '../../contract/repair.js';
import { addressKey, hostIn, isWebUrl } from '../../core/navigation/addresses.js';
import { isHostName, MAX_SUBRESOURCES, readRepairReport } from '../../core/repair/report.js';
import type { Stats } from '../storage/statistics.js';
import type { Store } from '../settings/store.js';
import type { Subresources } from '../tabs/subresources.js';
import type { TabRecords } from '../tabs/tab-records.js';
import type { Toolbar } from '../tabs/toolbar.js';
import { repairsPages } from './content-scripts.js';

type Sender = browser.Runtime.MessageSender & { documentId?: string };

/** Answers the relay of an old page, and notes what the page reports. */
export class Repairs {
  constructor(
    private readonly needs: { store: Store; stats: Stats; tabs: TabRecords; toolbar: Toolbar; parts: Subresources },
  ) {}

  hear(message: RelayMessage, { tab, url, documentId }: Sender): HostAnswer | undefined {
    const { store, stats, tabs, toolbar, parts } = this.needs;
    if (tab?.id === undefined || !isWebUrl(url)) return undefined;
    const known = { tabId: tab.id, isPrivate: tab.incognito };
    const document = documentId ?? addressKey(url);
    if (!repairsPages(store.state) || store.state.policy(tab.incognito).isExcluded(hostIn(url))) return 'off';

    if (message.kind === 'ask' && isHostName(message.host)) {
      parts.listenForEnds();
      tabs.note(known, document, (report) => {
        report.repairHosts = [...(report.repairHosts ?? []), message.host].slice(0, MAX_SUBRESOURCES);
      });
      return store.state.knowsHttpsOf(message.host) ? 'known' : 'unknown';
    }
    if (message.kind !== 'report') return undefined;
    const repair = readRepairReport(message.report);
    tabs.note(known, document, (report) => (report.repair = repair));
    toolbar.refresh(tab.id);
    const count = Math.min(Math.trunc(message.newlyRepaired), repair.repaired.length + repair.late.length);
    // They count for the page's own site, as the page could name any other.
    if (count > 0 && !tab.incognito) stats.count(hostIn(url), count).catch(console.error);
    return undefined;
  }
}
