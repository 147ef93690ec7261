import browser from 'webextension-polyfill';
import { ensure } from '../../core/collections.js';
import type { TypedFields } from '../../contract/commands.js';
import type { PlainReason } from '../../contract/views.js';
import { batched } from '../queue.js';
import { addressKey, type RequestFacts, topUrlOf, type Upgrade } from './requests.js';

/** What happened on one page and in its frames. */
export interface PageRecord {
  /** Its document's id, or its address where Firefox is too old to give one. */
  key: string;
  /** How the page itself came to be HTTPS, if by Upshift. */
  upgrade?: Upgrade;
  count: number;
  upgraded: [host: string, count: number][];
  plain: [host: string, count: number, reason: PlainReason][];
  failed: string[];
}

/** What Upshift knows of one tab. It is held in memory only. */
interface TabRecord {
  /** The last few, as Back can bring one to life again. */
  pages: PageRecord[];
  /** The upgraded load that the warning page is about. */
  warning?: { upgrade: Upgrade; isHang: boolean; fields: TypedFields };
}

export interface Frame {
  frameId: number;
  url: string;
  errorOccurred?: boolean | undefined;
  documentId?: string | undefined;
  documentLifecycle?: string | undefined;
}

/** Something that happened, until it is known on which page. */
interface Note {
  owners: string[];
  expires: number;
  apply(page: PageRecord): void;
}

const MAX_PAGES = 4;
const MAX_NOTES = 5000;
export const MAX_HOSTS = 100;

export function emptyPage(key = ''): PageRecord {
  return { key, count: 0, upgraded: [], plain: [], failed: [] };
}

export function countOn(page: PageRecord, host: string): void {
  const known = page.upgraded.find(([other]) => other === host);
  if (known) known[1]++;
  else if (page.upgraded.length < MAX_HOSTS) page.upgraded.push([host, 1]);
  page.count++;
}

/**
 * The records of all tabs, kept in session storage across the background's sleep. Nothing tells it of a page change,
 * as that would wake it on every one. So each note names its document, and `settle` asks which ones a tab has.
 */
export class TabRecords {
  private loading: Promise<void> | undefined;
  private readonly records = new Map<number, TabRecord>();
  private readonly notes = new Map<number, Note[]>();
  private readonly changed = new Set<number>();
  private readonly saveSoon = batched(250, () => this.save());

  /** Chromium's two workers share session storage, so each has its own `prefix`. */
  constructor(private readonly prefix: string) {}

  async get(tabId: number): Promise<Readonly<TabRecord>> {
    await (this.loading ??= this.load());
    return ensure(this.records, tabId, () => ({ pages: [] }));
  }

  async setWarning(tabId: number, warning: TabRecord['warning']): Promise<void> {
    Object.assign(await this.get(tabId), { warning });
    this.changed.add(tabId);
    await this.save();
  }

  /** `address` names a page that has no document yet. */
  note(request: RequestFacts, apply: Note['apply'], address?: string): void {
    const { documentId, parentDocumentId, documentLifecycle, tabId } = request;
    const ids = [documentId, parentDocumentId].filter((id) => id !== undefined);
    const url = address ?? (ids.length === 0 ? topUrlOf(request) : undefined);
    const notes = ensure(this.notes, tabId, () => []);
    const expires = Date.now() + (documentLifecycle === 'prerender' ? 300_000 : 10_000);
    if (notes.length < MAX_NOTES) notes.push({ owners: url ? [addressKey(url)] : ids, expires, apply });
  }

  /** The page that the tab shows, with all that is known of it. Undefined if the tab is gone. */
  async settle(
    tabId: number,
    change?: (page: PageRecord, top: Frame) => void,
  ): Promise<{ top: Frame; page: PageRecord } | undefined> {
    const { pages } = await this.get(tabId);
    const frames: Frame[] = (await browser.webNavigation.getAllFrames({ tabId }).catch(() => null)) ?? [];
    const top = frames.find(({ frameId }) => frameId === 0);
    if (!top) return undefined;
    const key = top.documentId ?? addressKey(top.url);
    const page = pages.find((other) => other.key === key) ?? emptyPage(key);
    const before = JSON.stringify(page);
    const shown = frames.filter(({ documentLifecycle = 'active' }) => documentLifecycle === 'active');
    const ids = new Set([addressKey(top.url), ...shown.map(({ documentId }) => documentId)]);
    const waiting = (this.notes.get(tabId) ?? []).filter(({ owners, expires, apply }) => {
      const isShown = owners.length === 0 || owners.some((id) => ids.has(id));
      const owner = isShown ? page : pages.find((other) => owners.includes(other.key));
      if (owner) apply(owner);
      return !owner && expires > Date.now();
    });
    this.notes.set(tabId, waiting);
    change?.(page, top);
    if (JSON.stringify(page) !== before) {
      if (!pages.includes(page) && pages.push(page) > MAX_PAGES) pages.shift();
      this.changed.add(tabId);
      this.saveSoon();
    }
    return { top, page };
  }

  /** Drops the records of tabs that have closed. */
  async prune(): Promise<void> {
    await (this.loading ??= this.load());
    await this.dropClosed();
  }

  private async dropClosed(): Promise<void> {
    const known = [...this.records.keys()];
    const open = new Set((await browser.tabs.query({})).map(({ id }) => id));
    const gone = known.filter((tabId) => !open.has(tabId));
    for (const tabId of gone) for (const store of [this.records, this.notes, this.changed]) store.delete(tabId);
    if (gone.length > 0) await browser.storage.session.remove(gone.map((tabId) => this.prefix + tabId));
  }

  private async load(): Promise<void> {
    for (const [key, record] of Object.entries(await browser.storage.session.get()))
      if (key.startsWith(this.prefix)) this.records.set(Number(key.slice(this.prefix.length)), record as TabRecord);
    await this.dropClosed();
  }

  private save(): Promise<void> {
    const items = Object.fromEntries([...this.changed].map((tabId) => [this.prefix + tabId, this.records.get(tabId)]));
    this.changed.clear();
    return browser.storage.session.set(items);
  }
}
