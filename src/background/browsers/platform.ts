import type browser from 'webextension-polyfill';
import type { TabRedirect } from '../../core/navigation/load.js';
import type { StorageHost } from '../settings/store.js';

export interface Frame {
  frameId: number;
  url: string;
  errorOccurred?: boolean | undefined;
  documentId?: string | undefined;
  documentLifecycle?: string | undefined;
}

/** A tab redirect that has been set up. */
export interface LiveRedirect {
  /** False if the browser will not follow it. */
  holds: Promise<boolean>;
  /** How often it has been followed, where the browser tells. */
  uses: number;
  end(): void;
}

/** What the shared code needs from one browser. It never asks which one that is. */
export interface Platform extends StorageHost {
  /** Whether some rules can cover only page loads here. */
  hasHook: boolean;
  /** Whether the user has made every window private, so that there is no normal one to change settings in. */
  isAlwaysPrivate: boolean;
  isErrorPage(tab: browser.Tabs.Tab, top: Frame | undefined): boolean;
  /** Whether a tab shows an error page that `isErrorPage` cannot tell yet. It may have to ask the page. */
  isFreshErrorPage(tab: browser.Tabs.Tab): Promise<boolean>;
  /** Loads the address in place of the tab's current entry in the history. False if the browser cannot. */
  replacePage(tabId: number, url: string): Promise<boolean>;
  /** False if the tab has no page to go back to. `from` is the page that it has just come to, if it has. */
  goBack(tabId: number, from?: string): Promise<boolean>;
  /** Whether `tabs.goBack` skips the pages that the user never touched, as the browser's own button does. */
  backSkipsUntouched: boolean;
  /** What a new tab needs, to share this one's cookies. */
  sameContextAs(tab: browser.Tabs.Tab): browser.Tabs.CreateCreatePropertiesType;
  /** Runs a request of Upshift's own to `origin`, but only if it takes the way of the tab's, whose proxy is `route`. */
  fetchAsTab<T>(
    tab: browser.Tabs.Tab,
    route: string | undefined,
    origin: string,
    request: (origin: string) => Promise<T>,
  ): Promise<T | 'unasked'>;
  redirectTab(tabId: number, redirect: TabRedirect): LiveRedirect;
}
