import browser from 'webextension-polyfill';

/** A place for records that outlast the background's sleep, and never reach the disk. */
export interface Memory {
  read(): Promise<Record<string, unknown>>;
  write(items: Record<string, unknown>): Promise<void>;
  remove(keys: string[]): Promise<void>;
}

/** The part of `storage.session` whose keys start with `prefix`. */
export function sessionMemory(prefix: string): Memory {
  const { session } = browser.storage;
  return {
    async read() {
      const own = Object.entries(await session.get()).filter(([key]) => key.startsWith(prefix));
      return Object.fromEntries(own.map(([key, value]) => [key.slice(prefix.length), value]));
    },
    write: (items) =>
      session.set(Object.fromEntries(Object.entries(items).map(([key, value]) => [prefix + key, value]))),
    remove: (keys) => session.remove(keys.map((key) => prefix + key)),
  };
}

/** Which windows a background serves. A browser may run a second one for private windows. */
export interface Windows {
  servesNormal: boolean;
  servesPrivate: boolean;
  /** Holds all that is known of private windows. No background for normal windows alone can read it. */
  privateMemory: Memory;
}
