import browser from 'webextension-polyfill';
import { ensure } from '../../core/collections.js';
import type { RuleSource } from '../../core/policy/policy.js';
import { batched } from '../queue.js';

export interface Upgrade {
  from: string;
  to: string;
  source: RuleSource;
}

/**
 * An upgraded page load, with the addresses that it has been sent to. A busy Firefox reports a load's redirects and
 * errors after its commit, so events are matched to it by their own times and not by their order.
 */
export interface PageLoad {
  upgrade: Upgrade;
  urls: string[];
  startedAt: number;
  committedAt?: number;
}

/** The document that made a request, and the one that frames it. Older versions of Firefox name neither. */
export interface Requester {
  documentId?: string | undefined;
  parentDocumentId?: string | undefined;
}

interface Tally {
  count: number;
  hosts: [host: string, count: number][];
}

/** What Upshift knows of one tab. It is held in memory only, and goes with the tab. */
export interface TabRecord extends Tally {
  /** The document that the tab shows, and the one that it replaced. */
  documentId?: string | undefined;
  leftDocumentId?: string | undefined;
  /** The page that the tab shows, and the different one before it. */
  url?: string | undefined;
  previous?: string | undefined;
  /** How that page came to be HTTPS, if by Upshift. */
  pageUpgrade?: Upgrade | undefined;
  /** The latest upgraded page load. */
  load?: PageLoad | undefined;
  /** How often the same address was upgraded in quick succession. */
  repeats?: { url: string; count: number; time: number } | undefined;
  /** The upgraded load that the warning page is about. */
  failed?: Upgrade | undefined;
  warnedAt?: number;
}

const MAX_HOSTS = 100;
const MAX_DOCUMENTS = 20;

const emptyTally = (): Tally => ({ count: 0, hosts: [] });

function addTo(tally: Tally, host: string): void {
  const { hosts } = tally;
  const known = hosts.find(([other]) => other === host);
  if (known) known[1]++;
  else if (hosts.length < MAX_HOSTS) hosts.push([host, 1]);
  tally.count++;
}

/** The records of all tabs, kept in session storage across the background's sleep. */
export class TabRecords {
  readonly loaded: Promise<void>;
  private readonly records = new Map<number, TabRecord>();
  /** Each tab's upgrades by documents other than its page: frames, or a next page whose commit is not reported yet. */
  private readonly others = new Map<number, Map<string, Tally>>();
  private readonly changed = new Set<number>();
  private readonly saveSoon = batched(250, () => this.save());

  /** Chromium's two workers share session storage, so each has its own `prefix`. */
  constructor(private readonly prefix: string) {
    this.loaded = this.load();
    browser.tabs.onRemoved.addListener((tabId) => void this.loaded.then(() => this.remove(tabId)));
  }

  get(tabId: number): Readonly<TabRecord> {
    return this.records.get(tabId) ?? emptyTally();
  }

  update(tabId: number, change: Partial<TabRecord>): void {
    Object.assign(this.edit(tabId), change);
  }

  /** A page's first requests can be reported before its commit, and its last ones after the next page's. */
  count(tabId: number, host: string, { documentId, parentDocumentId }: Requester = {}): void {
    const record = this.get(tabId);
    const { leftDocumentId } = record;
    if (leftDocumentId && [documentId, parentDocumentId].includes(leftDocumentId)) return;
    addTo(this.edit(tabId), host);
    if (!documentId || documentId === record.documentId) return;
    const others = ensure(this.others, tabId, () => new Map<string, Tally>());
    addTo(ensure(others, documentId, emptyTally), host);
    if (others.size > MAX_DOCUMENTS) others.delete(others.keys().next().value!);
  }

  /** Starts the count of a new page, from what its document has asked for already. */
  startPage(tabId: number, documentId: string | undefined): void {
    const shown = this.get(tabId).documentId;
    const tally = (documentId && this.others.get(tabId)?.get(documentId)) || emptyTally();
    this.others.delete(tabId);
    const leftDocumentId = shown === documentId ? undefined : shown;
    this.update(tabId, { ...tally, documentId, leftDocumentId, pageUpgrade: undefined });
  }

  /** The tab's record, marked to be saved. */
  private edit(tabId: number): TabRecord {
    this.changed.add(tabId);
    this.saveSoon();
    return ensure(this.records, tabId, emptyTally);
  }

  private remove(tabId: number): Promise<void> {
    this.records.delete(tabId);
    this.others.delete(tabId);
    this.changed.delete(tabId);
    return browser.storage.session.remove(this.prefix + tabId);
  }

  private async load(): Promise<void> {
    const [stored, tabs] = await Promise.all([browser.storage.session.get(), browser.tabs.query({})]);
    for (const [key, record] of Object.entries(stored)) {
      if (!key.startsWith(this.prefix)) continue;
      const tabId = Number(key.slice(this.prefix.length));
      if (tabs.some(({ id }) => id === tabId)) this.records.set(tabId, record as TabRecord);
      else await this.remove(tabId);
    }
  }

  private save(): Promise<void> {
    const items = Object.fromEntries([...this.changed].map((tabId) => [this.prefix + tabId, this.records.get(tabId)]));
    this.changed.clear();
    return browser.storage.session.set(items);
  }
}
