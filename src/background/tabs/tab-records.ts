import browser from 'webextension-polyfill';
import { WARNING_PAGE } from '../../contract/pages.js';
import { addressKey, withoutViewSource } from '../../core/navigation/addresses.js';
import type { Asked } from '../../core/navigation/events.js';
import { isAt } from '../../core/navigation/load.js';
import { emptyReport, mergeReports, type PageReport } from '../../core/navigation/page-report.js';
import { IDLE, isUnderWay, type Navigation } from '../../core/navigation/phases.js';
import { type Verdict, verdictOf } from '../../core/navigation/verdict.js';
import type { KnownTab } from '../consent/consent.js';
import { type Memory, sessionMemory, type Windows } from '../storage/memory.js';
import { batched } from '../timing.js';
import type { TabIdentity } from '../browsers/requests.js';
import type { Frame, TabControl } from './tab-control.js';

/** What Upshift knows of one tab. It holds nothing that was typed. */
interface TabRecord {
  isPrivate: boolean;
  navigation: Navigation;
  /** Of the last few documents, as Back can bring one to life again. The one that changed last comes last. */
  reports: { document: string; report: PageReport }[];
}

/** A tab as it is now. */
export interface Shown {
  tab: browser.Tabs.Tab;
  /** The frame knows what was loaded, where the tab may show an address that the browser only tried. */
  address: string;
  isErrorPage: boolean;
  /** The keys of the page's report, and then of its frames'. */
  documents: string[];
}

const PREFIX = 'tab/';
const MAX_REPORTS = 24;

/** The records of all tabs. They are kept in memory across the background's sleep. */
export class TabRecords {
  private readonly records = new Map<number, TabRecord>();
  /** The status of each tab's latest secure answer, until its page shows. */
  private readonly statuses = new Map<number, { address: string; status: number }>();
  private readonly changed = new Set<number>();
  private readonly saveSoon = batched(1000, () => this.save());
  /** The states that an earlier start left. Times cannot tell them, as the load that wakes the background is older than it. */
  private readonly inherited = new WeakSet<Navigation>();
  private readonly normalMemory = sessionMemory('normal/');

  constructor(
    private readonly platform: Windows & TabControl,
    private readonly onNewRecord: () => void,
  ) {}

  async load(): Promise<void> {
    const { servesNormal, servesPrivate } = this.platform;
    const kinds = [...(servesNormal ? [false] : []), ...(servesPrivate ? [true] : [])];
    for (const items of await Promise.all(kinds.map((isPrivate) => this.memoryFor(isPrivate).read())))
      for (const [key, record] of Object.entries(items))
        if (key.startsWith(PREFIX)) this.records.set(Number(key.slice(PREFIX.length)), record as TabRecord);
    for (const { navigation } of this.records.values()) this.inherited.add(navigation);
  }

  ids(): number[] {
    return [...this.records.keys()];
  }

  known({ tabId, isPrivate }: TabIdentity): KnownTab {
    return { tabId, isPrivate: isPrivate ?? this.records.get(tabId)?.isPrivate ?? this.platform.servesPrivate };
  }

  keepStatus(tabId: number, address: string, status: number): void {
    if (this.navigationOf(tabId).phase.name !== 'idle')
      this.statuses.set(tabId, { address: addressKey(address), status });
  }

  takeStatus(tabId: number, address: string): number | undefined {
    const kept = this.statuses.get(tabId);
    this.statuses.delete(tabId);
    return kept?.address === addressKey(address) ? kept.status : undefined;
  }

  /** Whether a person has started a load in the tab since then, as far as anything listened. */
  wasClicked(tabId: number, since: number): boolean {
    return (this.navigationOf(tabId).clickedAt ?? 0) >= since;
  }

  isLeaving({ tab }: Shown): boolean {
    return isUnderWay(this.navigationOf(tab.id!)) || Boolean((tab as { pendingUrl?: string }).pendingUrl);
  }

  navigationOf(tabId: number): Navigation {
    return this.records.get(tabId)?.navigation ?? IDLE;
  }

  /** Resolves once the state would outlast a stop of the background. */
  setNavigation(tab: TabIdentity, navigation: Navigation): Promise<void> {
    this.edit(tab).navigation = navigation;
    return this.save();
  }

  note(tab: TabIdentity, document: string, change: (report: PageReport) => unknown): void {
    const { reports } = this.edit(tab);
    const position = reports.findLastIndex((entry) => entry.document === document);
    const entry = position < 0 ? { document, report: emptyReport() } : reports.splice(position, 1)[0]!;
    change(entry.report);
    if (reports.push(entry) > MAX_REPORTS) reports.shift();
    this.saveSoon();
  }

  /** Nothing tells the background of every new page, as that would wake it for each. So it looks. Undefined if the tab is gone. */
  async look(tabId: number): Promise<Shown | undefined> {
    const tab = await browser.tabs.get(tabId).catch(() => undefined);
    if (!tab) return undefined;
    const frames: Frame[] = (await browser.webNavigation.getAllFrames({ tabId }).catch(() => null)) ?? [];
    const top = frames.find(({ frameId }) => frameId === 0);
    const address = withoutViewSource(top?.url ?? tab.url ?? '');
    const inner = frames.filter(
      ({ frameId, documentLifecycle = 'active' }) => frameId !== 0 && documentLifecycle === 'active',
    );
    const documents = [top?.documentId, addressKey(address), ...inner.map(({ documentId }) => documentId)];
    const isErrorPage = this.platform.isErrorPage(tab, top);
    return { tab, address, isErrorPage, documents: documents.filter((key) => key !== undefined) };
  }

  reportOn({ tab, documents }: Shown): PageReport {
    return this.reportIn(tab.id!, documents);
  }

  reportIn(tabId: number, documents: string[]): PageReport {
    const reports = this.records.get(tabId)?.reports ?? [];
    return mergeReports(documents.flatMap((key) => reports.find(({ document }) => document === key)?.report ?? []));
  }

  /** What the tab's question is about, if it shows one. A browser may hide the address of our own pages. */
  questionIn({ tab, address }: Shown): Asked | undefined {
    const { phase } = this.navigationOf(tab.id!);
    const showsQuestion = address === '' || address.startsWith(browser.runtime.getURL(WARNING_PAGE));
    return phase.name === 'asked' && showsQuestion ? phase.question : undefined;
  }

  verdictOn(shown: Shown): Verdict {
    return verdictOf({ ...shown, isQuestion: this.questionIn(shown) !== undefined }, this.reportOn(shown));
  }

  /** Forgets the tabs that have moved on to pages of which nothing is known. */
  async forgetMovedOn(): Promise<void> {
    for (const [tabId, record] of [...this.records]) {
      const { navigation } = record;
      const shown = await this.look(tabId);
      const isOfUse = (now: Shown): boolean =>
        now.isErrorPage ||
        // Firefox is slow to show that a page is an error page.
        (navigation.phase.name === 'stopped' &&
          (now.tab.status === 'loading' || isAt(navigation.phase.load, now.address))) ||
        this.questionIn(now) !== undefined ||
        record.reports.some(({ document }) => now.documents.includes(document));
      const isAtRest = this.inherited.has(record.navigation) && !isUnderWay(navigation);
      if (shown && isAtRest && !isOfUse(shown)) await this.forget([tabId]);
    }
  }

  async forget(tabIds: number[]): Promise<void> {
    const removals = tabIds.map((tabId) => {
      const record = this.records.get(tabId);
      this.records.delete(tabId);
      this.changed.delete(tabId);
      this.statuses.delete(tabId);
      return record && this.memoryFor(record.isPrivate).remove([PREFIX + tabId]);
    });
    await Promise.all(removals);
  }

  private edit(tab: TabIdentity): TabRecord {
    const record = this.records.get(tab.tabId) ?? {
      isPrivate: this.known(tab).isPrivate,
      navigation: IDLE,
      reports: [],
    };
    if (!this.records.has(tab.tabId)) this.onNewRecord();
    this.records.set(tab.tabId, record);
    this.changed.add(tab.tabId);
    return record;
  }

  private memoryFor(isPrivate: boolean): Memory {
    return isPrivate ? this.platform.privateMemory : this.normalMemory;
  }

  /** A full memory must not hold up a warning. */
  private async save(): Promise<void> {
    const writes = [...this.changed].map((tabId) => {
      const record = this.records.get(tabId)!;
      return this.memoryFor(record.isPrivate).write({ [PREFIX + tabId]: record });
    });
    this.changed.clear();
    await Promise.all(writes).catch(console.warn);
  }
}
