import { gzipSync } from 'fflate';
import { Inflate } from 'pako';
import { UpshiftError } from '../errors.js';
import { LimitedBytes } from '../limited-bytes.js';
import { LIMITS } from '../limits.js';

const PIECE = 1 << 14;

export function isGzip(bytes: Uint8Array): boolean {
  return bytes[0] === 0x1f && bytes[1] === 0x8b;
}

/** The same bytes for the same content: the header holds no date. */
export function gzip(bytes: Uint8Array, level: 4 | 6 = 6): Uint8Array {
  return gzipSync(bytes, { level, mtime: 0 });
}

export function gunzip(bytes: Uint8Array): Uint8Array {
  return new LimitedBytes('the unpacked content', LIMITS.gunzippedBytes).addAll(gunzipPieces(bytes)).joined();
}

/** Damage may show only at the end, so nothing should be made of the pieces before that. Of the two libraries, only pako checks the checksum. */
export function* gunzipPieces(bytes: Uint8Array): Iterable<Uint8Array> {
  const unpacked: Uint8Array[] = [];
  let stream = new Inflate();
  for (let start = 0; start < bytes.length; start += PIECE) {
    // Joined files go on after an end that falls between two pieces. Zeros are only padding.
    if (stream.ended && bytes[start] !== 0) stream = new Inflate();
    stream.onData = (piece) => unpacked.push(piece);
    const isLast = start + PIECE >= bytes.length;
    if (!stream.push(bytes.subarray(start, start + PIECE), isLast))
      throw new UpshiftError('the gzip data is cut short or damaged');
    yield* unpacked.splice(0);
  }
}
