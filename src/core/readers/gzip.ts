import crc32 from 'crc-32';
import { FlateErrorCode, Gunzip, gzipSync } from 'fflate';
import { concatBytes } from '../bytes.js';
import { UpshiftError } from '../errors.js';
import { LIMITS, tooLarge } from '../limits.js';

const PIECE = 1 << 14;
/** A member of a gzip file ends with the checksum and the length of its content. */
const TRAILER = 8;

export function isGzip(bytes: Uint8Array): boolean {
  return bytes[0] === 0x1f && bytes[1] === 0x8b;
}

/** The same bytes for the same content: the header holds no date. */
export function gzip(bytes: Uint8Array, level: 4 | 6 = 6): Uint8Array {
  return gzipSync(bytes, { level, mtime: 0 });
}

/** Unpacks in pieces, so that a small file which swells without end is refused early. */
export function gunzip(bytes: Uint8Array): Uint8Array {
  const chunks: Uint8Array[] = [];
  let total = 0;
  for (const chunk of gunzipPieces(bytes)) {
    if ((total += chunk.length) > LIMITS.gunzippedBytes) throw tooLarge('the unpacked content', LIMITS.gunzippedBytes);
    chunks.push(chunk);
  }
  return concatBytes(chunks);
}

/** Damage may show only at the end, so nothing should be made of the pieces before that. */
export function* gunzipPieces(bytes: Uint8Array): Iterable<Uint8Array> {
  const damaged = new UpshiftError('the gzip data is cut short or damaged');
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const chunks: Uint8Array[] = [];
  let member = { sum: 0, length: 0 };
  // The library checks no trailer, and would pass damage on as text.
  const memberEndsAt = (end: number): boolean =>
    end > TRAILER &&
    view.getInt32(end - TRAILER, true) === member.sum &&
    view.getUint32(end - 4, true) === member.length;

  const stream = new Gunzip((chunk) => {
    member = { sum: crc32.buf(chunk, member.sum), length: member.length + chunk.length };
    chunks.push(chunk);
  });
  stream.onmember = (start) => {
    if (!memberEndsAt(start)) throw damaged;
    member = { sum: 0, length: 0 };
  };
  try {
    for (let i = 0; i < bytes.length; i += PIECE) {
      stream.push(bytes.subarray(i, i + PIECE), i + PIECE >= bytes.length);
      yield* chunks.splice(0);
    }
  } catch (error) {
    if (error instanceof UpshiftError) throw error;
    // Some tools pad a file with zeros, which the library takes for the header of one more member.
    if ((error as { code?: number }).code !== FlateErrorCode.InvalidHeader) throw damaged;
  }
  const padding = bytes.findLastIndex((byte) => byte !== 0) + 1;
  // The trailer may end in zeros of its own.
  for (let end = padding; end <= Math.min(padding + TRAILER + 1, bytes.length); end++)
    if (memberEndsAt(end)) return yield* chunks;
  throw damaged;
}
