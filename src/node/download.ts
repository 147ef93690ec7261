import { setTimeout as pause } from 'node:timers/promises';
import { UpshiftError } from '../core/errors.js';
import { LIMITS } from '../core/limits.js';
import { download, PassingFault } from '../network/download.js';

export interface DownloadEvents {
  onProgress?: (bytes: number) => void;
  onRetry?: (fault: UpshiftError) => void;
}

const RETRY_AFTER_MS = [500, 2000];

/** Downloads through the proxy that the environment names, and tries again after a fault that may pass. */
export async function downloadPatiently(
  url: string,
  { onProgress, onRetry }: DownloadEvents,
): Promise<Uint8Array | undefined> {
  // Most commands download nothing, and loading this takes longer than they do.
  const [undici, { proxyAgent }] = await Promise.all([import('undici'), import('./proxy.js')]);
  const dispatcher = proxyAgent();
  const through = ((address: string, init: object) =>
    undici.fetch(address, { ...init, dispatcher })) as unknown as typeof fetch;
  try {
    for (let attempt = 0; ; attempt++) {
      try {
        return await download(url, { maxBytes: LIMITS.fileBytes, stallSeconds: 30, onProgress, through });
      } catch (error) {
        if (!(error instanceof PassingFault) || attempt === RETRY_AFTER_MS.length) throw error;
        onRetry?.(error);
        await pause(RETRY_AFTER_MS[attempt]);
      }
    }
  } finally {
    await dispatcher.destroy();
  }
}

export async function downloadRequired(file: string, events: DownloadEvents): Promise<Uint8Array> {
  const bytes = await downloadPatiently(file, events);
  if (!bytes) throw new UpshiftError('the server has no such file, or refuses it', { file });
  return bytes;
}
