import browser from 'webextension-polyfill';
import { fromBase64, toBase64 } from '../core/bytes.js';
import { EncodedEngine } from '../core/engine/engine.js';
import type { RulesInfo } from '../messages.js';

declare const __RULES_INFO__: RulesInfo;
export const RULES_INFO = __RULES_INFO__;

/** Chromium's storage takes no binary values. The bytes carry their own format version and checksum. */
interface StoredEngine {
  id: string;
  base64: string;
}

async function storedEngine(): Promise<EncodedEngine | undefined> {
  try {
    const { engine } = (await browser.storage.local.get('engine')) as { engine?: StoredEngine };
    return engine?.id === RULES_INFO.id ? new EncodedEngine(fromBase64(engine.base64)) : undefined;
  } catch (error) {
    console.warn('The stored rules are replaced by the packaged ones.', error);
    return undefined;
  }
}

/** The packaged rules from storage, which is seeded anew after an install, an update or any damage. */
export async function loadPackaged(mayStore: boolean): Promise<EncodedEngine> {
  const stored = await storedEngine();
  if (stored) return stored;
  const bytes = new Uint8Array(await (await fetch(browser.runtime.getURL('rules/engine.bin'))).arrayBuffer());
  const engine: StoredEngine = { id: RULES_INFO.id, base64: toBase64(bytes) };
  // A full storage must not stop the upgrades.
  if (mayStore) await browser.storage.local.set({ engine }).catch(console.warn);
  return new EncodedEngine(bytes);
}
