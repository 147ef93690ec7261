import { homedir } from 'node:os';
import { join } from 'node:path';
import { UpshiftError } from '../core/errors.js';
import { LIMITS } from '../core/limits.js';
import { readLimited, writeAtomically } from './files.js';

function cacheFolder(): string {
  const { XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  if (XDG_CACHE_HOME) return XDG_CACHE_HOME;
  if (process.platform === 'win32' && LOCALAPPDATA) return LOCALAPPDATA;
  return join(homedir(), process.platform === 'darwin' ? 'Library/Caches' : '.cache');
}

export function cacheFile(name: string): string {
  return join(cacheFolder(), 'upshift', name);
}

/** Opens what `encode` gave before. A cache that is missing, damaged or read-only costs only time. */
export async function encodedOnce<T>(
  name: string,
  encode: () => Promise<Uint8Array>,
  open: (bytes: Uint8Array) => T,
): Promise<T> {
  try {
    return open(readLimited(cacheFile(name), LIMITS.fileBytes));
  } catch (error) {
    if (!(error instanceof UpshiftError)) throw error;
  }
  const bytes = await encode();
  await writeAtomically(cacheFile(name), bytes).catch(() => undefined);
  return open(bytes);
}
