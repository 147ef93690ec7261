import type { StorageHost } from '../settings/store.js';
import type { TabControl } from '../tabs/tab-control.js';

/** What the shared code needs from one browser. It never asks which one that is. */
export interface Platform extends StorageHost, TabControl {
  /** Whether some rules can cover only page loads here. */
  hasHook: boolean;
  /** Whether the user has made every window private, so that there is no normal one to change settings in. */
  isAlwaysPrivate: boolean;
}
