import { Inflate } from 'pako';
import { concatBytes } from '../bytes.js';
import { UpshiftError } from '../errors.js';
import { LIMITS, tooLarge } from '../limits.js';

export function isGzip(bytes: Uint8Array): boolean {
  return bytes[0] === 0x1f && bytes[1] === 0x8b;
}

/** Unpacks in pieces, so that a small file which swells without end is refused early. */
export function gunzip(bytes: Uint8Array): Uint8Array {
  const chunks: Uint8Array[] = [];
  let size = 0;
  let status: number | undefined;
  const inflate = new Inflate();
  inflate.onData = (chunk) => {
    size += chunk.byteLength;
    if (size > LIMITS.gunzippedBytes) throw tooLarge('the unpacked content', LIMITS.gunzippedBytes);
    chunks.push(chunk as Uint8Array);
  };
  inflate.onEnd = (code) => (status = code);
  inflate.push(bytes, true);
  if (status !== 0) throw new UpshiftError('the gzip data is cut short or damaged');
  return concatBytes(chunks);
}
