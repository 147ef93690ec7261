import type browser from 'webextension-polyfill';
import type { TabRedirect } from '../../core/navigation/load.js';

export interface Frame {
  frameId: number;
  url: string;
  errorOccurred?: boolean | undefined;
  documentId?: string | undefined;
  documentLifecycle?: string | undefined;
}

/** What each browser does with a tab in its own way. */
export interface TabControl {
  isErrorPage(tab: browser.Tabs.Tab, top: Frame | undefined): boolean;
  /** Loads the address in place of the tab's current entry in the history. False if the browser cannot. */
  replacePage(tabId: number, url: string): Promise<boolean>;
  /** False if the tab has no page to go back to. */
  goBack(tabId: number): Promise<boolean>;
  /** Whether `tabs.goBack` skips the pages that the user never touched, as the browser's own button does. */
  backSkipsUntouched: boolean;
  /** Whether showing one of Upshift's pages in the tab would cut it off from the window that opened it. */
  wouldLoseOpener(tab: browser.Tabs.Tab): Promise<boolean>;
  /** What a new tab needs, to share this one's cookies. */
  sameContextAs(tab: browser.Tabs.Tab): browser.Tabs.CreateCreatePropertiesType;
  /** Whether a request of the background's own would take the same way as the tab's, and leave no trace of it elsewhere. */
  mayFetchFor(tab: browser.Tabs.Tab): boolean;
  /** Replaces the tab's detour. False if the browser will not follow it. */
  detour(tabId: number, detour: TabRedirect): Promise<boolean>;
  endDetour(tabId: number): void;
}
