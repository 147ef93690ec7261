import browser from 'webextension-polyfill';
import type { Toolkit } from './toolkit/index.js';
import type { State } from './storage/snapshot.js';

/** What the shared code needs from one browser. */
export interface Platform {
  name: 'chromium' | 'firefox';
  /** Chromium runs a second worker for private windows; Firefox has one background for all. */
  servesNormal: boolean;
  servesPrivate: boolean;
  /** Loads what a first answer can mostly do without, and all else needs. */
  finishStart?(): Promise<unknown>;
  /** Loads the code that a start does not need. */
  toolkit(): Promise<Toolkit>;
  /** Makes the browser follow the state. Called at each start and after each change, one call at a time. */
  install(state: State): Promise<void>;
}

/** Long work makes no extension calls of its own, and a background that makes none for 30 seconds is stopped. */
export async function stayingAwake<T>(work: () => Promise<T>): Promise<T> {
  const timer = setInterval(() => void browser.runtime.getPlatformInfo(), 5000);
  try {
    return await work();
  } finally {
    clearInterval(timer);
  }
}
