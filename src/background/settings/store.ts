import browser from 'webextension-polyfill';
import { EditableRules } from '../../core/engine/editable.js';
import { messageOf, UpshiftError } from '../../core/errors.js';
import { type Allowance, endOf, isLasting, keyOf } from '../../core/policy/allowances.js';
import type { Ruleset } from '../../core/rulesets/ruleset.js';
import { interpretPolicy, lastSeenManaged } from './managed.js';
import type { Windows } from '../storage/memory.js';
import { loadPackaged } from '../storage/packaged.js';
import { loadParsers } from '../load-parsers.js';
import { serialQueue } from '../timing.js';
import { Disk, patiently, WAS_RESTORED } from '../storage/disk.js';
import { outcomeKey, readReleases, type Releases, releasesKey, storedReleases } from '../channels/stored-releases.js';
import { loadSession, saveSession, SESSION, type Session } from './session.js';
import {
  DEFAULT_SETTINGS,
  readSettings,
  readUserRules,
  type Settings,
  storedRules,
  storedSettings,
  WORKED_SITES,
} from './schema.js';
import {
  allowancesIn,
  channelsOf,
  endOfPause,
  type StoredState,
  EffectiveSettings,
  unexpired,
} from './effective-settings.js';
import { message } from '../sentences.js';
import { requestSwitch, SWITCH_REQUEST, takeSwitchRequest } from './switch-request.js';

/** What the store needs from one browser. */
export interface StorageHost extends Windows {
  /** Makes the browser follow the state. Called at each start and after each change, one call at a time. */
  install(state: EffectiveSettings): Promise<void>;
  /** The administrator's settings; empty if there are none. */
  readPolicy(): Promise<Record<string, unknown>>;
}

export interface Change {
  settings?: Partial<Settings>;
  userRules?: Ruleset[];
  releases?: [channelId: string, releases: Releases];
  /** All of the user's, of every lifetime. */
  allowances?: Allowance[];
  session?: Partial<Session>;
  /** Allows writing over stored data that could not be read. That data is kept under another key. */
  replacesAll?: boolean;
}

const EXPIRY_ALARM = 'end-exception';
const OWN_KEYS = ['settings', 'userRules', 'rulesRevision', 'managed'];
const READ_AGAIN_MS = 5000;

/** Sends the lasting allowances to the disk, if they have changed, and the others to memory. */
function byLifetime({ allowances, ...change }: Change, { userSettings, session }: StoredState): Change {
  if (!allowances) return change;
  const lasting = allowances.filter(isLasting);
  const isSame = JSON.stringify(lasting) === JSON.stringify(unexpired(userSettings.allowances));
  const keys = new Set(allowances.map(keyOf));
  const checks = (change.session?.checks ?? session.checks).filter(({ key }) => keys.has(key));
  return {
    ...change,
    ...(!isSame && { settings: { ...change.settings, allowances: lasting } }),
    session: { ...change.session, allowances: allowances.filter((one) => !isLasting(one)), checks },
  };
}

function withoutExpired(stored: StoredState): Change {
  const { allowances } = stored.userSettings;
  const pausedUntil = endOfPause(stored.userSettings);
  const hasEnded = unexpired(allowances).length < allowances.length || pausedUntil !== stored.userSettings.pausedUntil;
  return { allowances: allowancesIn(stored), ...(hasEnded && { settings: { pausedUntil } }) };
}

/**
 * Storage is the only truth. A change is stored first, and the browser's rules are
 * derived from the result, so a crash halfway heals at the next start.
 */
export class Store {
  /** Set once `loaded` resolves. */
  state!: EffectiveSettings;
  readonly loaded: Promise<void>;

  readonly problems = new Map<string, string>();
  private readonly queue = serialQueue();
  private readonly userLookup = new EditableRules();
  private readonly listeners: (() => unknown)[] = [];
  private readonly disk: Disk;
  /** What is stored but makes no sense, or is a later release's. */
  private unreadable: Record<string, unknown> | undefined;
  /** Set while storage cannot be read at all. */
  private isOutOfReach = false;

  constructor(readonly platform: StorageHost) {
    this.disk = new Disk(platform.servesNormal);
    this.loaded = this.queue(() => this.load());
    this.reinstall();
    const { managed, local, session } = browser.storage;
    managed?.onChanged?.addListener(() => this.followManaged());
    if (platform.servesNormal) {
      local.onChanged.addListener(
        (changes) => void (SWITCH_REQUEST in changes && this.takeSwitchRequest().catch(console.error)),
      );
    } else {
      // The background for normal windows is the one that writes.
      local.onChanged.addListener((changes) => void ('revision' in changes && this.reload()));
      session.onChanged.addListener((changes) => void (SESSION in changes && this.reload()));
    }
    browser.alarms.onAlarm.addListener(({ name }) => {
      if (name === EXPIRY_ALARM && platform.servesNormal) this.change(withoutExpired).catch(console.error);
    });
  }

  /** Takes up what others have changed while the background was stopped. */
  async catchUp(): Promise<void> {
    this.followManaged();
    if (!this.platform.servesNormal || this.isOutOfReach) return;
    const keys = [...OWN_KEYS, ...this.state.settings.channels.map(({ id }) => releasesKey(id))];
    await Promise.all([this.takeSwitchRequest(), this.queue(() => this.disk.updateCopy(keys))]).catch(console.warn);
  }

  /** What the user must be told about storage. */
  async allProblems(): Promise<string[]> {
    const wasRestored = WAS_RESTORED in (await browser.storage.session.get(WAS_RESTORED));
    return [...this.problems.values(), ...(wasRestored ? [message('problemRestored')] : [])];
  }

  /** For when something outside the state changes what the browser needs. */
  reinstall(): void {
    this.queue(() => this.install()).catch(console.error);
  }

  onChange(listener: () => unknown): void {
    this.listeners.push(listener);
  }

  /** Runs work on storage between two changes. */
  inTurn<T>(work: () => Promise<T>): Promise<T> {
    return this.queue(work);
  }

  /** Waits for the changes that were asked for so far. */
  settled(): Promise<EffectiveSettings> {
    return this.queue(async () => this.state);
  }

  /** Changes run one at a time, each on the result of the last. If a write fails, nothing has changed. */
  change(make: (stored: StoredState) => Change | undefined): Promise<void> {
    return this.queue(async () => {
      const before = this.state;
      const wanted = make(before.stored);
      if (!wanted) return;
      const change = byLifetime(wanted, before.stored);
      const session = { ...before.stored.session, ...change.session };
      // Memory comes first, as it can be put back without leaving a trace.
      const saving = saveSession(session, before.stored.session, this.platform).then(() => this.save(change));
      const saved = await saving.catch(async (error) => {
        await saveSession(before.stored.session, session, this.platform).catch(console.warn);
        throw error instanceof UpshiftError ? error : new UpshiftError(message('errorNotSaved', messageOf(error)));
      });
      this.adopt({ ...before.stored, ...saved, session });
      await this.removeChannelsGoneSince(before);
      await this.install();
    });
  }

  /** The one setting that a private window may change. */
  async setEnabled(enabled: boolean): Promise<void> {
    if (this.platform.servesNormal) return this.change(() => ({ settings: { enabled, pausedUntil: undefined } }));
    await requestSwitch(enabled);
    if ((await this.settled()).stored.userSettings.enabled !== enabled)
      throw new UpshiftError(message('errorNotSaved', ''));
  }

  private async takeSwitchRequest(): Promise<void> {
    const items = await browser.storage.local.get(SWITCH_REQUEST);
    await takeSwitchRequest(items[SWITCH_REQUEST], (enabled) => this.setEnabled(enabled));
  }

  private async removeChannelsGoneSince(before: EffectiveSettings): Promise<void> {
    const gone = before.settings.channels.filter(({ id }) => this.state.channelName(id) === undefined);
    if (gone.length === 0 || !this.platform.servesNormal) return;
    await this.disk.remove(gone.flatMap(({ id }) => [releasesKey(id), outcomeKey(id)])).catch(console.warn);
  }

  private async save({ settings, userRules, releases, replacesAll }: Change): Promise<Partial<StoredState>> {
    if (!settings && !userRules && !releases) return {};
    if (this.isOutOfReach || (this.unreadable && !replacesAll)) throw new UpshiftError(this.problems.get('settings')!);
    const items: Record<string, unknown> = { revision: crypto.randomUUID() };
    const stored: Partial<StoredState> = {};
    if (this.unreadable) items.unreadable = this.unreadable;
    const merged = { ...this.state.stored.userSettings, ...settings };
    if (settings)
      items.settings = storedSettings((stored.userSettings = { ...merged, allowances: unexpired(merged.allowances) }));
    // First, so that no stop can leave them behind.
    if (settings && !merged.rememberSites) await browser.storage.local.remove(WORKED_SITES).catch(console.warn);
    if (userRules) {
      items.userRules = storedRules((stored.userRules = userRules));
      items.rulesRevision = stored.rulesRevision = crypto.randomUUID();
    }
    if (releases) {
      items[releasesKey(releases[0])] = storedReleases(releases[1]);
      stored.releases = new Map([...this.state.stored.releases, releases]);
    }
    await this.disk.write(items);
    this.unreadable = undefined;
    for (const key of ['settings', releases?.[0] ?? '']) this.problems.delete(key);
    return stored;
  }

  /** It asks outside the queue, so that nothing waits for the browser. If that cannot answer, the last known policy holds. */
  private followManaged(): void {
    const adopt = async (policy: Record<string, unknown>): Promise<void> => {
      const before = this.state;
      if (JSON.stringify(policy) === before.stored.managed.source) return;
      const managed = await interpretPolicy(policy, async (input) =>
        (await loadParsers()).validChannel(input, input.crossSite),
      );
      await this.adoptWithReleases({ ...before.stored, managed });
      await this.removeChannelsGoneSince(before);
      if (this.platform.servesNormal) await browser.storage.local.set({ managed }).catch(console.warn);
      await this.install();
    };
    this.platform
      .readPolicy()
      .then((policy) => this.queue(() => adopt(policy)))
      .catch(console.warn);
  }

  private reload(): void {
    this.queue(() => this.load().then(() => this.install())).catch(console.error);
  }

  private async load(): Promise<void> {
    this.problems.clear();
    const [own, session, packaged] = await Promise.all([
      this.loadOwn(),
      patiently(() => loadSession(this.platform)),
      this.state?.stored.packaged ?? loadPackaged(this.platform.servesNormal),
    ]);
    if (packaged.sitesFault) this.problems.set('sites', message('problemSites', packaged.sitesFault));
    await this.adoptWithReleases({ ...own, managed: this.state?.stored.managed ?? own.managed, session, packaged });
  }

  private async adoptWithReleases(stored: Omit<StoredState, 'releases'>): Promise<void> {
    const releases = new Map<string, Releases>();
    for (const { id, name } of channelsOf(stored)) {
      try {
        releases.set(id, readReleases((await this.disk.read([releasesKey(id)]))[releasesKey(id)]));
      } catch (error) {
        this.problems.set(id, message('problemRelease', [name, messageOf(error)]));
      }
    }
    this.adopt({ ...stored, releases });
  }

  /** What is damaged is reported and left as it is, and the defaults stand in. */
  private async loadOwn(): Promise<Pick<StoredState, 'userSettings' | 'userRules' | 'rulesRevision' | 'managed'>> {
    const own = {
      userSettings: DEFAULT_SETTINGS,
      userRules: [] as Ruleset[],
      rulesRevision: '',
      managed: lastSeenManaged(undefined),
    };
    this.unreadable = undefined;
    const items = await this.disk.read(OWN_KEYS).catch((error) => {
      this.problems.set('settings', message('problemOutOfReach', messageOf(error)));
      setTimeout(() => this.reload(), READ_AGAIN_MS);
    });
    this.isOutOfReach = !items;
    // The user may have chosen any level, so only the highest is sure to loosen nothing.
    if (!items) return this.state?.stored ?? { ...own, userSettings: { ...DEFAULT_SETTINGS, level: 'strict' } };
    try {
      own.managed = lastSeenManaged(items.managed);
      if ('settings' in items) own.userSettings = readSettings(items.settings, 'the settings record');
      if ('userRules' in items) own.userRules = readUserRules(items.userRules, 'the record of your rules');
      own.rulesRevision = String(items.rulesRevision ?? '');
    } catch (error) {
      this.unreadable = items;
      this.problems.set('settings', message('problemSettings', messageOf(error)));
    }
    return own;
  }

  private adopt(stored: StoredState): void {
    const wanted = new Set(channelsOf(stored).map(({ id }) => id));
    this.userLookup.update(stored.userRules);
    this.state = new EffectiveSettings(
      { ...stored, releases: new Map([...stored.releases].filter(([id]) => wanted.has(id))) },
      this.userLookup,
    );
  }

  private async install(): Promise<void> {
    // The browser keeps the rules that it has.
    if (this.isOutOfReach) return;
    try {
      await this.platform.install(this.state);
      const { allowances, pausedUntil = Infinity } = this.state.settings;
      const when = allowances.reduce((first, one) => Math.min(first, endOf(one)), pausedUntil);
      if (when < Infinity && this.platform.servesNormal) await browser.alarms.create(EXPIRY_ALARM, { when: when + 1 });
      this.problems.delete('install');
    } catch (error) {
      this.problems.set('install', message('problemInstall', messageOf(error)));
      throw new UpshiftError(this.problems.get('install')!);
    } finally {
      for (const listener of this.listeners) listener();
    }
  }
}
