import type browser from 'webextension-polyfill';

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
  /** What a new tab needs, to share this one's cookies. */
  sameContextAs(tab: browser.Tabs.Tab): browser.Tabs.CreateCreatePropertiesType;
  /** Whether a request of the background's own would take the same way as the tab's, and leave no trace of it elsewhere. */
  mayFetchFor(tab: browser.Tabs.Tab): boolean;
  /** Keeps the browser's own upgrading from the tab's next load of this `http:` address. */
  insistOnHttp(tabId: number, url: string): Promise<void>;
}
