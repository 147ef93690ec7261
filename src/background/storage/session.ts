import browser from 'webextension-polyfill';
import type { Platform } from '../platform.js';

export interface TabException {
  host: string;
  tabId: number;
}

/** What lives in memory only: until the browser closes, or its last private window, or a tab. */
export interface Session {
  sites: string[];
  privateSites: string[];
  /** The private tabs. Known only while there are private exclusions. */
  privateTabs: number[];
  tabExceptions: TabException[];
  privateTabExceptions: TabException[];
}

const EMPTY: Session = { sites: [], privateSites: [], privateTabs: [], tabExceptions: [], privateTabExceptions: [] };
export const SESSION_KEYS = Object.keys(EMPTY);

export async function privateTabIds(): Promise<number[]> {
  return (await browser.tabs.query({})).flatMap((tab) => (tab.incognito && tab.id !== undefined ? tab.id : []));
}

/** Nothing listens for tabs that close, so what belonged to them is dropped here. */
export async function loadSession({ name, servesNormal, servesPrivate }: Platform): Promise<Session> {
  const stored = { ...EMPTY, ...(await browser.storage.session.get(SESSION_KEYS)) } as Session;
  const hasOwn = stored.privateSites.length + stored.tabExceptions.length + stored.privateTabExceptions.length > 0;
  if (!hasOwn) return stored;
  const tabs = await browser.tabs.query({});
  const stillOpen = (exceptions: TabException[]): TabException[] =>
    exceptions.filter(({ tabId }) => tabs.some(({ id }) => id === tabId));
  const privateTabs = tabs.flatMap((tab) => (tab.incognito ? tab.id! : []));
  // Chromium stops the private worker with its last window, so the end of a private session may show only now.
  const goesOn =
    stored.privateSites.length > 0 && privateTabs.some((id) => name === 'firefox' || stored.privateTabs.includes(id));
  const own: Partial<Session> = {
    ...(servesNormal && { tabExceptions: stillOpen(stored.tabExceptions) }),
    ...(servesPrivate && {
      privateTabExceptions: stillOpen(stored.privateTabExceptions),
      ...(goesOn ? { privateSites: stored.privateSites, privateTabs } : { privateSites: [], privateTabs: [] }),
    }),
  };
  if (JSON.stringify({ ...stored, ...own }) !== JSON.stringify(stored)) await browser.storage.session.set(own);
  return { ...EMPTY, sites: stored.sites, ...own };
}
