import { createStore, delMany, getMany, keys as keysIn, setMany } from 'idb-keyval';
import browser from 'webextension-polyfill';
import { pause } from '../timing.js';

type Items = Record<string, unknown>;

/** A read that fails is tried again after each of these pauses. */
const PAUSES_MS = [50, 200, 800];
/** A key of `storage.session`, which is set once something has been restored. */
export const WAS_RESTORED = 'wasRestored';

export async function patiently<T>(read: () => Promise<T>): Promise<T> {
  for (const delay of PAUSES_MS) {
    try {
      return await read();
    } catch {
      await pause(delay);
    }
  }
  return read();
}

const isUsersOwn = (key: string): boolean => /^(?:settings|userRules|rulesRevision|revision|releases\/.*)$/.test(key);

/**
 * `storage.local`, with a second copy of the settings, rules and channels in IndexedDB. After a write that has failed, as on
 * a full disk, Chromium may take its whole store for damaged, and drop it.
 */
export class Disk {
  private readonly copy = createStore('second-copy', 'items');

  /** A background for private windows alone has an IndexedDB of its own, and so no copy. */
  constructor(private readonly hasCopy: boolean) {}

  /** Throws only if neither place can be read. */
  async read(keys: string[]): Promise<Items> {
    const copiedKeys = this.copiedKeys();
    try {
      const items = await patiently(() => browser.storage.local.get(keys));
      const lost = (await copiedKeys).filter((key) => keys.includes(key) && !(key in items));
      return lost.length > 0 ? { ...items, ...(await this.restore(lost)) } : items;
    } catch (error) {
      if (!(await copiedKeys).includes('revision')) throw error;
      return this.fromCopy((await copiedKeys).filter((key) => keys.includes(key)));
    }
  }

  async write(items: Items): Promise<void> {
    await browser.storage.local.set(items);
    await this.toCopy(items);
  }

  /** The copy comes first, or a stop in between would bring the items back. */
  async remove(keys: string[]): Promise<void> {
    await this.dropFromCopy(keys).catch(console.warn);
    await browser.storage.local.remove(keys);
  }

  /** Makes the copy anew if it has missed a change, or was never made. */
  async updateCopy(keys: string[]): Promise<void> {
    if (!this.hasCopy) return;
    const [own, copied] = await Promise.all([browser.storage.local.get('revision'), this.fromCopy(['revision'])]);
    if (own.revision !== undefined && own.revision !== copied.revision)
      await this.toCopy(await browser.storage.local.get([...keys, 'revision']));
  }

  private async copiedKeys(): Promise<string[]> {
    return this.hasCopy ? keysIn<string>(this.copy).catch(() => []) : [];
  }

  private async fromCopy(keys: string[]): Promise<Items> {
    const values = await getMany(keys, this.copy);
    return Object.fromEntries(keys.map((key, i) => [key, values[i]]));
  }

  private async restore(keys: string[]): Promise<Items> {
    const items = await this.fromCopy(keys);
    await browser.storage.session.set({ [WAS_RESTORED]: true });
    await browser.storage.local.set({ ...items, revision: crypto.randomUUID() }).catch(console.warn);
    return items;
  }

  private async toCopy(items: Items): Promise<void> {
    const keys = this.hasCopy ? Object.keys(items).filter(isUsersOwn) : [];
    if (keys.length === 0) return;
    try {
      await setMany(
        keys.map((key) => [key, items[key]]),
        this.copy,
      );
    } catch (error) {
      console.warn(error);
      // An old copy may hold what the user has just removed.
      await this.dropFromCopy(keys).catch(console.warn);
    }
  }

  private async dropFromCopy(keys: string[]): Promise<void> {
    if (this.hasCopy) await delMany(keys, this.copy);
  }
}
