import { createStore, get, set, type UseStore } from 'idb-keyval';
import browser from 'webextension-polyfill';
import { EncodedEngine } from '../../core/engine/engine.js';
import { messageOf } from '../../core/errors.js';
import { SiteList } from '../../core/sites/site-list.js';
import { RULES_INFO } from './rules-info.js';

export interface Packaged {
  engine: EncodedEngine;
  sites?: SiteList | undefined;
  /** Why the list that the build has cannot be used. */
  sitesFault?: string;
}

/** From storage, which is seeded anew after an install, an update or any damage. The content has its own checksum. */
async function load<T>(name: string, open: (bytes: Uint8Array) => T, store: UseStore | undefined): Promise<T> {
  try {
    const stored = store && (await get<{ build: string; content: Blob }>(name, store));
    if (stored?.build === RULES_INFO.id) return open(new Uint8Array(await stored.content.arrayBuffer()));
  } catch (error) {
    console.warn(`The stored ${name} is replaced by the packaged one.`, error);
  }
  const bytes = new Uint8Array(await (await fetch(browser.runtime.getURL(`rules/${name}`))).arrayBuffer());
  const opened = open(bytes);
  // IndexedDB keeps a blob as a file of its own, which is read without unpacking or copying.
  const copy = { build: RULES_INFO.id, content: new Blob([bytes]) };
  // A full storage must not stop the upgrades. Earlier releases kept their copy under `engine`.
  if (store) Promise.all([set(name, copy, store), browser.storage.local.remove('engine')]).catch(console.warn);
  return opened;
}

export async function loadPackaged(mayStore: boolean): Promise<Packaged> {
  const store = mayStore ? createStore('packaged', 'files') : undefined;
  const [engine, list] = await Promise.all([
    load('engine.bin', (bytes) => new EncodedEngine(bytes), store),
    RULES_INFO.sites &&
      load('sites.bin', (bytes) => ({ sites: new SiteList(bytes) }), store).catch((error) => ({
        sitesFault: `rules/sites.bin: ${messageOf(error)}`,
      })),
  ]);
  return { engine, ...list };
}
