import { resultOf, table } from '../../storage/indexed-db.js';
import type { Memory } from '../../storage/memory.js';

/**
 * Both workers share `storage.session`, and the private one is stopped with its last window, unable to clean up. But its
 * IndexedDB is its own: Chromium holds that in memory, and drops it with the window.
 */
export function privateMemory(): Memory {
  const records = table('private', 'records');
  return {
    async read() {
      const store = await records('readonly');
      const [keys, values] = await Promise.all([resultOf(store.getAllKeys()), resultOf(store.getAll())]);
      return Object.fromEntries(keys.map((key, i) => [String(key), values[i]]));
    },
    async write(items) {
      const store = await records('readwrite');
      await Promise.all(Object.entries(items).map(([key, value]) => resultOf(store.put(value, key))));
    },
    async remove(keys) {
      const store = await records('readwrite');
      await Promise.all(keys.map((key) => resultOf(store.delete(key))));
    },
  };
}
