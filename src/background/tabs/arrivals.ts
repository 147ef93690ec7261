import { addressKey, hostIn, originIn } from '../../core/navigation/addresses.js';
import type { Arrival, PageEvent } from '../../core/navigation/events.js';
import { countUpgrade, type PageReport } from '../../core/navigation/page-report.js';
import { isByHttpsFirst } from '../../core/navigation/upgrade.js';
import type { LeaveReason } from '../../core/policy/decision.js';
import { isErrorStatus, isUnserved } from '../../core/navigation/status.js';
import { frontPageOf } from '../../network/own-requests.js';
import type { Consent, KnownTab } from '../consent/consent.js';
import type { Proof } from '../consent/consent-checks.js';
import type { Stats } from '../storage/statistics.js';
import type { Store } from '../settings/store.js';
import type { WorkedSites } from '../settings/worked-sites.js';
import type { TabControl } from './tab-control.js';
import type { Shown, TabRecords } from './tab-records.js';
import type { Toolbar } from './toolbar.js';
import { statusOf } from '../repair/in-page.js';

interface Needs {
  platform: TabControl;
  store: Store;
  stats: Stats;
  tabs: TabRecords;
  toolbar: Toolbar;
  consent: Consent;
  proof: Proof;
  workedSites: WorkedSites;
  loads: { handle(tab: KnownTab, event: PageEvent): unknown };
}

/** What follows once a load that began as `http:` shows a secure page: the count, and the check of its status. */
export class Arrivals {
  constructor(private readonly needs: Needs) {}

  async arrived(tab: KnownTab, address: string, method: string, arrival: Arrival | undefined): Promise<void> {
    const { tabs, stats, proof, store, workedSites } = this.needs;
    // The report of the answer may come after that of the page. An error must not be counted, so then the page is asked.
    const status = tabs.takeStatus(tab.tabId, address) ?? (arrival && (await statusOf(tab.tabId)));
    const hasWorked = arrival !== undefined && !isErrorStatus(status ?? 0);
    if (hasWorked && !tab.isPrivate) stats.count(hostIn(arrival.upgrade.from)).catch(console.error);

    const shown = await tabs.look(tab.tabId);
    if (!shown || originIn(addressKey(shown.address)) !== originIn(addressKey(address))) return;
    if (arrival || method !== 'GET')
      this.note(tab, shown, (report) => {
        if (hasWorked && !report.arrival) countUpgrade(report, hostIn(arrival.upgrade.from));
        Object.assign(report, { arrival, isFormResult: method !== 'GET' });
      });
    if (isErrorStatus(status ?? 0)) return this.checkStatus(tab, address, status);
    if (!arrival || arrival.movedTo) return;
    await proof.httpsWorked(tab, arrival.upgrade.from);
    if (isByHttpsFirst(arrival.upgrade.source) && !tab.isPrivate && store.state.settings.rememberSites)
      await workedSites.add(hostIn(arrival.upgrade.from));
  }

  async arrivedOnHttp(tab: KnownTab, reason: LeaveReason): Promise<void> {
    const shown = await this.needs.tabs.look(tab.tabId);
    if (shown?.address.startsWith('http:')) this.note(tab, shown, (report) => (report.httpReason = reason));
  }

  /** It is a failure if an unknown host's HTTPS gives errors for its front page too. Otherwise the page is really gone. */
  async checkStatus(
    tab: KnownTab,
    address: string,
    status = this.needs.tabs.takeStatus(tab.tabId, address),
  ): Promise<void> {
    const { tabs, consent, platform, loads } = this.needs;
    const [before, shown] = [tabs.navigationOf(tab.tabId), await tabs.look(tab.tabId)];
    if (!shown || (status !== undefined && !isErrorStatus(status))) return;
    if (status) this.note(tab, shown, (report) => (report.errorStatus = status));
    const load = 'load' in before.phase ? before.phase.load : undefined;
    // A listed twin says nothing of the host that was asked for.
    if (load?.method !== 'GET' || !(await consent.isUnknown({ ...load.upgrade, nextTries: [] }))) return;
    // Where Upshift may make no request of its own, only a missing page below the front page is taken for gone.
    const front = platform.mayFetchFor(shown.tab) ? await frontPageOf(originIn(addressKey(address))) : 'unasked';
    const isGone = (status === 404 || status === 410) && new URL(address).pathname !== '/';
    const mustAsk = front === 'unasked' ? !isGone : front !== undefined && isUnserved(front);
    if (mustAsk && tabs.navigationOf(tab.tabId) === before && (await this.stillShows(shown)))
      loads.handle(tab, { kind: 'unserved', time: Date.now(), address, detail: `HTTP ${status ?? ''}`.trim() });
  }

  /** For an error page whose cause was missed. If the server gives its front page, the cause was the page's own status. */
  async explainError(tab: KnownTab, address: string): Promise<void> {
    const { tabs, platform, loads } = this.needs;
    const [before, shown] = [tabs.navigationOf(tab.tabId), await tabs.look(tab.tabId)];
    const front =
      shown && platform.mayFetchFor(shown.tab) ? await frontPageOf(originIn(addressKey(address))) : undefined;
    if (tabs.navigationOf(tab.tabId) !== before) return;
    // A redirect, which has the status 0, may be a round of a loop.
    if (front?.status) return this.checkStatus(tab, address);
    loads.handle(tab, { kind: 'failed', time: Date.now(), address, error: { kind: 'other', detail: '' } });
  }

  /** A tab that is on its way to another page must not be called back. */
  private async stillShows({ tab, documents }: Shown): Promise<boolean> {
    const { tabs } = this.needs;
    const now = await tabs.look(tab.id!);
    return now?.documents[0] === documents[0] && !tabs.isLeaving(now!);
  }

  private note(tab: KnownTab, { documents }: Shown, change: (report: PageReport) => unknown): void {
    this.needs.tabs.note(tab, documents[0]!, change);
    this.needs.toolbar.refresh(tab.tabId);
  }
}
