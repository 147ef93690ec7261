import browser from 'webextension-polyfill';
import { addressKey, hostIn, originIn } from '../../core/navigation/addresses.js';
import type { Arrival, PageEvent } from '../../core/navigation/events.js';
import { countUpgrade, type PageReport } from '../../core/navigation/page-report.js';
import { isGuess } from '../../core/navigation/upgrade.js';
import type { Findings } from '../../core/mending/findings.js';
import { isErrorStatus, isUnserved } from '../../core/mending/status.js';
import { frontPageOf } from '../../network/own-requests.js';
import type { Consent, KnownTab } from '../consent/consent.js';
import type { Proof } from '../consent/proof.js';
import type { Stats } from '../storage/statistics.js';
import type { Store } from '../storage/store.js';
import type { WorkedSites } from '../storage/worked-sites.js';
import type { PageParts } from '../tabs/page-parts.js';
import type { TabControl } from '../tabs/tab-control.js';
import type { Shown, TabRecords } from '../tabs/tab-records.js';
import type { Toolbar } from '../tabs/toolbar.js';
import { lookAtOnce, lookOnceLoaded, statusOf } from './look.js';
import type { Mender } from './mender.js';

interface Needs {
  platform: TabControl;
  store: Store;
  stats: Stats;
  tabs: TabRecords;
  toolbar: Toolbar;
  parts: PageParts;
  consent: Consent;
  proof: Proof;
  workedSites: WorkedSites;
  mender: Mender;
  loads: { handle(tab: KnownTab, event: PageEvent): unknown };
}

/** What follows once a load that began as `http:` shows a secure page: the count, the look, and mending. */
export class Arrivals {
  /** For each tab, how its page had arrived before Upshift reloaded it. */
  private readonly carried = new Map<number, Arrival | undefined>();

  constructor(private readonly needs: Needs) {}

  async arrived(tab: KnownTab, address: string, method: string, fresh: Arrival | undefined): Promise<void> {
    const { tabs, stats } = this.needs;
    const arrival = fresh ?? this.carried.get(tab.tabId);
    this.carried.delete(tab.tabId);
    // The report of the answer may come after that of the page. An error must not be counted, so then the page is asked.
    const status =
      tabs.takeStatus(tab.tabId, address) ?? (arrival?.by === 'upshift' ? await statusOf(tab.tabId) : undefined);
    const counts = arrival?.by === 'upshift' && !isErrorStatus(status ?? 0);
    if (counts && fresh && !tab.isPrivate) stats.count(hostIn(fresh.upgrade.from)).catch(console.error);

    const shown = await tabs.look(tab.tabId);
    if (!shown || originIn(addressKey(shown.address)) !== originIn(addressKey(address))) return;
    if (arrival || method !== 'GET')
      this.note(tab, shown, (report) => {
        if (counts && !report.arrival) countUpgrade(report, hostIn(arrival.upgrade.from));
        Object.assign(report, { arrival, isFormResult: method !== 'GET' });
      });
    if (isErrorStatus(status ?? 0)) return this.checkStatus(tab, address, status);
    await this.followUp(tab, shown, method, fresh);
  }

  /** For the popup, which may be open on any secure page. */
  async lookNow(tab: KnownTab, shown: Shown): Promise<void> {
    const findings = this.mayLook(tab, shown)
      ? await lookAtOnce(tab.tabId, this.needs.platform.timesBlockedParts)
      : undefined;
    if (findings && (await this.stillShows(shown))) this.noteFindings(tab, shown, findings);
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

  /** Reloads the page with the header for its host, or without it. */
  async reload(tab: KnownTab, shown: Shown): Promise<void> {
    this.carried.set(tab.tabId, this.needs.tabs.reportOn(shown).arrival);
    this.needs.parts.listenForEnds();
    this.needs.loads.handle(tab, { kind: 'reloading', time: Date.now(), address: shown.address });
    await browser.tabs.reload(tab.tabId);
  }

  private async followUp(tab: KnownTab, shown: Shown, method: string, arrival: Arrival | undefined): Promise<void> {
    const { mender, platform, proof, store, workedSites } = this.needs;
    const findings = this.mayLook(tab, shown)
      ? await lookOnceLoaded(tab.tabId, platform.timesBlockedParts, () => this.stillShows(shown))
      : undefined;
    const isCurrent = findings !== undefined && (await this.stillShows(shown));
    if (isCurrent && isErrorStatus(findings.status)) return this.checkStatus(tab, shown.address, findings.status);
    if (arrival && !arrival.movedTo) {
      await proof.httpsWorked(tab, arrival.upgrade.from);
      if (isGuess(arrival.upgrade.source) && !tab.isPrivate && store.state.settings.rememberSites)
        await workedSites.add(hostIn(arrival.upgrade.from));
    }
    if (!isCurrent || this.noteFindings(tab, shown, findings) !== 'blocked') return;
    if (!mender.mayMendUnasked(tab, findings, method)) return;
    await mender.set(tab, hostIn(shown.address), false);
    if (await this.stillShows(shown)) await this.reload(tab, shown);
  }

  private noteFindings(tab: KnownTab, shown: Shown, findings: Findings): PageReport['mending'] {
    const errorStatus = isErrorStatus(findings.status) ? findings.status : undefined;
    const mending = this.needs.mender.assess(tab, shown, findings);
    const before = this.needs.tabs.reportOn(shown);
    if (before.errorStatus !== errorStatus || before.mending !== mending)
      this.note(tab, shown, (report) => Object.assign(report, { errorStatus, mending }));
    return mending;
  }

  private mayLook({ isPrivate }: KnownTab, { address, isErrorPage }: Shown): boolean {
    const policy = this.needs.store.state.policy(isPrivate);
    return (
      address.startsWith('https:') && !isErrorPage && policy.settings.enabled && !policy.isExcluded(hostIn(address))
    );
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
