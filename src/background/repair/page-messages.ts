import type browser from 'webextension-polyfill';
import type { HostAnswer, PageMessage } from '../../contract/repair.js';
import { addressKey, hostIn, isWebUrl } from '../../core/navigation/addresses.js';
import type { PageReport } from '../../core/navigation/page-report.js';
import { isHostName, MAX_SUBRESOURCES, readRepairReport } from '../../core/repair/report.js';
import { formAddressIn, readSentForm, type SentForm } from '../../core/tab/forms.js';
import type { Store } from '../settings/store.js';
import type { TabRunner } from '../tab-runner.js';
import type { Subresources } from '../tabs/subresources.js';
import type { Tab, TabRecords } from '../tabs/tab-records.js';
import { repairsPages } from './content-scripts.js';

type Sender = browser.Runtime.MessageSender & { documentId?: string };
export type HearPage = (message: PageMessage, sender: Sender) => HostAnswer | undefined;

/** Hears what the scripts in web pages ask and report. All of it is untrusted. */
export function pageMessages(
  store: Store,
  records: TabRecords,
  runner: TabRunner,
  subresources: Subresources,
): HearPage {
  /** A form may load in another tab, and that load may have been heard of first. */
  function keepForm(sender: Tab, form: SentForm | undefined): void {
    if (!form || !store.state.settings.enabled) return;
    const isSending = ({ tabId, mode }: Tab): boolean => {
      const { navigation, form: held } = records.stateOf(tabId);
      const { phase } = navigation;
      const address =
        phase.name === 'asked' && phase.question.method !== 'GET'
          ? addressKey(phase.question.from)
          : formAddressIn(phase);
      return mode === sender.mode && tabId !== sender.tabId && !held && address === form.action;
    };
    for (const tab of [sender, ...records.tabs().filter(isSending)])
      runner.dispatch(tab, { kind: 'form', time: Date.now(), form });
  }

  return (message, { tab: from, url, documentId }) => {
    if (message.kind === 'stay-awake' || from?.id === undefined || !isWebUrl(url)) return undefined;
    const tab = records.tabOf({ tabId: from.id, incognito: from.incognito });
    if (message.kind === 'form') return void keepForm(tab, readSentForm(message.form));
    if (!repairsPages(store.state) || tab.mode.policy().isExcluded(hostIn(url))) return 'off';
    const note = (change: (report: PageReport) => unknown): unknown =>
      runner.dispatch(tab, {
        kind: 'noted',
        time: Date.now(),
        document: documentId ?? addressKey(url),
        change,
        isUrgent: true,
      });

    if (message.kind === 'ask' && isHostName(message.host)) {
      subresources.listenForEnds();
      note((report) => (report.repairHosts = [...(report.repairHosts ?? []), message.host].slice(0, MAX_SUBRESOURCES)));
      return store.state.knowsHttpsOf(message.host) ? 'known' : 'unknown';
    }
    if (message.kind !== 'report') return undefined;
    const repair = readRepairReport(message.report);
    note((report) => (report.repair = repair));
    const count = Math.min(Math.trunc(message.newlyRepaired), repair.repaired.length + repair.late.length);
    // They count for the page's own site, as the page could name any other.
    if (count > 0) tab.mode.count(hostIn(url), count);
    return undefined;
  };
}
