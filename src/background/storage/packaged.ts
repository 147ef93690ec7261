import browser from 'webextension-polyfill';
import { fromBase64, toBase64 } from '../../core/bytes.js';
import { EncodedEngine } from '../../core/engine/engine.js';
import type { RulesInfo } from '../../pages/messages.js';
import type { Platform } from '../platform.js';

declare const __RULES_INFO__: RulesInfo;
export const RULES_INFO = __RULES_INFO__;

/** The content is bytes, or base64 where storage takes none. It carries its own format version and checksum. */
interface StoredEngine {
  id: string;
  content: Uint8Array | string;
}

async function storedEngine(): Promise<EncodedEngine | undefined> {
  try {
    const { engine } = (await browser.storage.local.get('engine')) as { engine?: StoredEngine };
    if (engine?.id !== RULES_INFO.id) return undefined;
    return new EncodedEngine(typeof engine.content === 'string' ? fromBase64(engine.content) : engine.content);
  } catch (error) {
    console.warn('The stored rules are replaced by the packaged ones.', error);
    return undefined;
  }
}

/** The packaged rules from storage, which is seeded anew after an install, an update or any damage. */
export async function loadPackaged({ servesNormal, storesBytes }: Platform): Promise<EncodedEngine> {
  const stored = await storedEngine();
  if (stored) return stored;
  const bytes = new Uint8Array(await (await fetch(browser.runtime.getURL('rules/engine.bin'))).arrayBuffer());
  const engine: StoredEngine = { id: RULES_INFO.id, content: storesBytes ? bytes : toBase64(bytes) };
  // A full storage must not stop the upgrades.
  if (servesNormal) await browser.storage.local.set({ engine }).catch(console.warn);
  return new EncodedEngine(bytes);
}
