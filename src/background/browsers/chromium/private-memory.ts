import { createStore, delMany, entries, setMany } from 'idb-keyval';
import type { Memory } from '../../storage/memory.js';

/**
 * Both workers share `storage.session`, and the private one is stopped with its last window, unable to clean up. But its
 * IndexedDB is its own: Chromium holds that in memory, and drops it with the window.
 */
export function privateMemory(): Memory {
  const store = createStore('private', 'records');
  return {
    read: async () => Object.fromEntries(await entries<string>(store)),
    write: (items) => setMany(Object.entries(items), store),
    remove: (keys) => delMany(keys, store),
  };
}
