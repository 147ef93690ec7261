import { RULES_FILE, SITES_FILE } from '../core/container.js';
import { EncodedEngine } from '../core/engine/engine.js';
import { at } from '../core/errors.js';
import { LIMITS } from '../core/limits.js';
import { SiteList } from '../core/sites/site-list.js';
import { encodedOnce } from './cache.js';
import { cachedRules, EFF } from './defaults.js';
import { readLimited, startsWithBytes } from './files.js';
import type { OnStep } from './sites.js';
import type { ReadOptions } from './sources.js';
import { VERSION } from './version.js';

/** Encoded files open in milliseconds. The readers of all other formats take longer than that to load, so they load on demand. */

const readers = (): Promise<typeof import('./sources.js')> => import('./sources.js');

/** Undefined for a source that must be compiled. EFF's cached rules are encoded once for each release of Upshift. */
async function openEncoded(source: string, options: ReadOptions): Promise<EncodedEngine | undefined> {
  const open = (bytes: Uint8Array): EncodedEngine => new EncodedEngine(bytes);
  if (startsWithBytes(source, RULES_FILE.magic))
    return at({ file: source }, () => open(readLimited(source, LIMITS.sourceBytes)));
  if (source !== cachedRules()) return undefined;
  const encode = async (): Promise<Uint8Array> => (await (await readers()).loadEngine(source, options)).encode();
  return encodedOnce(`eff-rules-${EFF.commit.slice(0, 12)}-${VERSION}.bin`, encode, open);
}

export async function openEngines(paths: string[], options: ReadOptions): Promise<[EncodedEngine, ...EncodedEngine[]]> {
  const sources: (string | EncodedEngine)[] = [];
  for (const path of paths) sources.push((await openEncoded(path, options)) ?? path);
  const isEncoded = (source: string | EncodedEngine): source is EncodedEngine => source instanceof EncodedEngine;
  const [first, ...others] = sources.every(isEncoded) ? sources : await (await readers()).loadEngines(sources, options);
  return [first!, ...others];
}

export async function openSites(path: string, onStep?: OnStep): Promise<SiteList> {
  if (!startsWithBytes(path, SITES_FILE.magic)) return (await import('./sites.js')).loadSites(path, onStep);
  return at({ file: path }, () => new SiteList(readLimited(path, LIMITS.sourceBytes)));
}
