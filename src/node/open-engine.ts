import { EncodedEngine } from '../core/engine/engine.js';
import { encodedOnce } from './cache.js';
import { cachedRules, EFF } from './eff.js';
import { loadEngine, type ReadOptions } from './sources.js';
import { VERSION } from './version.js';

/** EFF's cached rules are encoded once for each release of Upshift. */
export function openEngine(source: string, options: ReadOptions): Promise<EncodedEngine> {
  if (source !== cachedRules()) return loadEngine(source, options);
  const encode = async (): Promise<Uint8Array> => (await loadEngine(source, options)).encode();
  return encodedOnce(
    `eff-rules-${EFF.commit.slice(0, 12)}-${VERSION}.bin`,
    encode,
    (bytes) => new EncodedEngine(bytes),
  );
}
