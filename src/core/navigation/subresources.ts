import { hostIn } from './addresses.js';
import { isFailure, type NetworkError } from './failure.js';

/** If a subresource has no answer after this many milliseconds, and its page is still loading, its host is named as failing. */
export const SUBRESOURCE_SILENT_MS = 8000;

/** What an error of an upgraded frame, script or image says of the HTTPS of `host`, which was asked for. */
export function endingOf(host: string, address: string, { kind }: NetworkError): 'worked' | 'failed' | 'neither' {
  if (kind === 'loop') return 'failed';
  if (!address.startsWith('https:') || kind === 'blocked') return 'neither';
  if (kind === 'unknown-host') return hostIn(address) === host ? 'neither' : 'failed';
  // The page may drop or refuse what a working server sends.
  return isFailure(kind) ? 'failed' : 'worked';
}
