import type { Platform } from '../browsers/platform.js';
import type { Tab, TabRecord } from '../tabs/tab-records.js';

/** The tab that an effect acts on. */
export interface Target extends Tab {
  platform: Platform;
  record: TabRecord;
}
