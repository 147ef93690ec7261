import type { Rounds } from '../../core/navigation/loops.js';
import { NEW_TAB, type TabState } from '../../core/tab/state.js';
import type { LiveRedirect } from '../browsers/platform.js';
import type { BrowsingMode, BrowsingModes } from '../browsing-modes.js';
import { batched } from '../timing.js';

/** A tab whose kind of window is known. */
export interface Tab {
  tabId: number;
  mode: BrowsingMode;
}

/** A subresource that has been upgraded and has not ended. It is counted when it works, and its host is named when it fails. */
export interface UpgradedRequest {
  document: string;
  /** The host that was asked for. */
  host: string;
  /** False if the browser upgraded it. */
  isOurs: boolean;
  rounds: Rounds;
  isNamed?: boolean;
}

/** A map that forgets its oldest entries. */
class Recent<Key, Value> extends Map<Key, Value> {
  override set(key: Key, value: Value): this {
    super.set(key, value);
    if (this.size > 2000) this.delete(this.keys().next().value!);
    return this;
  }
}

/** The one record of a tab. Only `state` outlasts a sleep of the background. */
export class TabRecord {
  state: TabState = NEW_TAB;
  /** Whether an earlier start left the state, and nothing has changed its load since. */
  isInherited = false;
  isUnsaved = false;
  timer: ReturnType<typeof setTimeout> | undefined;
  redirect: LiveRedirect | undefined;
  /** The address that was asked for, if it holds a password. It is in no storage. */
  addressWithPassword: string | undefined;
  /** The latest request for a page, which keeps its id through every redirect, and its proxy. Only Firefox needs these. */
  requestId: string | undefined;
  route: string | undefined;
  /** Whether showing one of Upshift's pages would cut the tab off from the window that opened it. */
  wouldLoseOpener = false;
  /** By the id of the request; by that and its host, to the document; and by the id of the frame. */
  readonly upgradedRequests = new Recent<string, UpgradedRequest>();
  readonly httpRequests = new Recent<string, string>();
  readonly frames = new Recent<number, { rounds: Rounds; requestId: string }>();

  constructor(readonly mode: BrowsingMode) {}
}

const PREFIX = 'tab/';

/** The records of all tabs. Only `TabRunner` changes a state, or forgets a record. */
export class TabRecords {
  private readonly records = new Map<number, TabRecord>();
  private readonly saveSoon = batched(1000, () => this.save());

  constructor(private readonly modes: BrowsingModes) {}

  async load(): Promise<void> {
    const loadFor = async (mode: BrowsingMode): Promise<void> => {
      for (const [key, state] of Object.entries(await mode.memory.read())) {
        if (!key.startsWith(PREFIX)) continue;
        const record = this.recordOf({ tabId: Number(key.slice(PREFIX.length)), mode });
        record.state = state as TabState;
        record.isInherited = true;
      }
    };
    await Promise.all(this.modes.served.map(loadFor));
  }

  /** Requests that belong to no tab share a record, which is not among these. */
  tabs(): Tab[] {
    return [...this.records].flatMap(([tabId, { mode }]) => (tabId < 0 ? [] : { tabId, mode }));
  }

  /** `incognito` is left out where the event does not say. */
  tabOf({ tabId, incognito }: { tabId: number; incognito?: boolean | undefined }): Tab {
    const known = incognito === undefined ? this.records.get(tabId)?.mode : undefined;
    return { tabId, mode: known ?? this.modes.of(incognito) };
  }

  find(tabId: number): TabRecord | undefined {
    return this.records.get(tabId);
  }

  stateOf(tabId: number): TabState {
    return this.records.get(tabId)?.state ?? NEW_TAB;
  }

  /** Makes the record if there is none. */
  recordOf({ tabId, mode }: Tab): TabRecord {
    if (!this.records.has(tabId)) this.records.set(tabId, new TabRecord(mode));
    return this.records.get(tabId)!;
  }

  /** For a change of the load or the form, this resolves once the state would outlast a stop of the background. */
  async setState(tab: Tab, state: TabState): Promise<void> {
    const record = this.recordOf(tab);
    const before = record.state;
    record.state = state;
    record.isUnsaved = true;
    record.isInherited &&= state.navigation === before.navigation;
    if (state.navigation !== before.navigation || state.form !== before.form) await this.save();
    else this.saveSoon();
  }

  async remove(tabId: number): Promise<void> {
    const record = this.records.get(tabId);
    this.records.delete(tabId);
    await record?.mode.memory.remove([PREFIX + tabId]);
  }

  /** A full memory must not hold up a warning. */
  private async save(): Promise<void> {
    const unsaved = [...this.records].filter(([, record]) => record.isUnsaved);
    const writes = unsaved.map(([tabId, record]) => {
      record.isUnsaved = false;
      return record.mode.memory.write({ [PREFIX + tabId]: record.state });
    });
    await Promise.all(writes).catch(console.warn);
  }
}
