import browser from 'webextension-polyfill';
import type { Windows } from './memory.js';

export interface TabException {
  host: string;
  tabId: number;
  /** It is there in case the user says yes to the browser's own question. */
  isProvisional?: boolean;
}

/** The user's choices that last until the browser closes, or its last private window, or a tab. */
export interface Session {
  sites: string[];
  tabExceptions: TabException[];
  privateSites: string[];
  privateTabExceptions: TabException[];
}

export async function loadSession({ servesNormal, servesPrivate, privateMemory }: Windows): Promise<Session> {
  const [normal, own] = (await Promise.all([
    browser.storage.session.get(servesNormal ? ['sites', 'tabExceptions'] : ['sites']),
    servesPrivate ? privateMemory.read() : {},
  ])) as [Partial<Session>, Partial<Session>];
  return {
    sites: normal.sites ?? [],
    tabExceptions: normal.tabExceptions ?? [],
    privateSites: own.privateSites ?? [],
    privateTabExceptions: own.privateTabExceptions ?? [],
  };
}

export async function saveSession(
  session: Session,
  { servesNormal, servesPrivate, privateMemory }: Windows,
): Promise<void> {
  const { sites, tabExceptions, privateSites, privateTabExceptions } = session;
  if (servesNormal) await browser.storage.session.set({ sites, tabExceptions });
  if (servesPrivate) await privateMemory.write({ privateSites, privateTabExceptions });
}
