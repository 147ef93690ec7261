import browser from 'webextension-polyfill';
import { EncodedEngine } from '../../core/engine/engine.js';
import { messageOf } from '../../core/errors.js';
import { SiteList } from '../../core/sites/site-list.js';
import { ByteStore } from './byte-store.js';
import { RULES_INFO } from './rules-info.js';

export interface Packaged {
  engine: EncodedEngine;
  sites?: SiteList | undefined;
  /** Why the list that the build has cannot be used. */
  sitesFault?: string;
}

/** From storage, which is seeded anew after an install, an update or any damage. The content has its own checksum. */
async function load<T>(name: string, open: (bytes: Uint8Array) => T, store: ByteStore | undefined): Promise<T> {
  try {
    const stored = await store?.read(name, RULES_INFO.id);
    if (stored) return open(stored);
  } catch (error) {
    console.warn(`The stored ${name} is replaced by the packaged one.`, error);
  }
  const bytes = new Uint8Array(await (await fetch(browser.runtime.getURL(`rules/${name}`))).arrayBuffer());
  const opened = open(bytes);
  // A full storage must not stop the upgrades. Earlier releases kept their copy under `engine`.
  if (store)
    Promise.all([store.write(name, RULES_INFO.id, bytes), browser.storage.local.remove('engine')]).catch(console.warn);
  return opened;
}

export async function loadPackaged(mayStore: boolean): Promise<Packaged> {
  const store = mayStore ? new ByteStore() : undefined;
  const [engine, list] = await Promise.all([
    load('engine.bin', (bytes) => new EncodedEngine(bytes), store),
    RULES_INFO.sites &&
      load('sites.bin', (bytes) => ({ sites: new SiteList(bytes) }), store).catch((error) => ({
        sitesFault: `rules/sites.bin: ${messageOf(error)}`,
      })),
  ]);
  return { engine, ...list };
}
