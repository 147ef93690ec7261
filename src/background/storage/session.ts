import browser from 'webextension-polyfill';

/** Exclusions that live in memory only: until the browser closes, or its last private window. */
export interface Session {
  sites: string[];
  privateSites: string[];
  /** The private tabs. Known only while there are private exclusions. */
  privateTabs: number[];
}

export const SESSION_KEYS = ['sites', 'privateSites', 'privateTabs'];

export async function privateTabIds(): Promise<number[]> {
  return (await browser.tabs.query({})).flatMap((tab) => (tab.incognito && tab.id !== undefined ? tab.id : []));
}

export async function loadSession(servesPrivate: boolean): Promise<Session> {
  const stored = (await browser.storage.session.get(SESSION_KEYS)) as Partial<Session>;
  const { sites = [], privateSites = [], privateTabs: before = [] } = stored;
  if (!servesPrivate || privateSites.length === 0) return { sites, privateSites: [], privateTabs: [] };
  // Chromium stops the private worker with its last window, so the end of a private session may show only now.
  const privateTabs = await privateTabIds();
  if (!privateTabs.some((id) => before.includes(id))) {
    await browser.storage.session.remove(['privateSites', 'privateTabs']);
    return { sites, privateSites: [], privateTabs: [] };
  }
  if (String(privateTabs) !== String(before)) await browser.storage.session.set({ privateTabs });
  return { sites, privateSites, privateTabs };
}
