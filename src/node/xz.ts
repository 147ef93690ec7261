import { createRequire } from 'node:module';
import { UpshiftError } from '../core/errors.js';
import { LimitedBytes } from '../core/limited-bytes.js';
import { LIMITS } from '../core/limits.js';
import { isXz } from '../core/readers/recognise.js';

/** The byte of the header that names the kind of checksum, and the one kind that the library lacks. */
const [CHECK_AT, SHA_256] = [7, 0x0a];

/** Unpacks in pieces, so that a small file which swells without end is refused early. */
export async function unxz(bytes: Uint8Array): Promise<Uint8Array> {
  if (!isXz(bytes)) throw new UpshiftError('is not an xz file');
  if (bytes[CHECK_AT] === SHA_256)
    throw new UpshiftError('has a SHA-256 checksum, which Upshift cannot read; unpack it, or pack it with xz -C crc64');
  const { XzReadableStream } = createRequire(import.meta.url)('xz-decompress') as typeof import('xz-decompress');
  const unpacked = new LimitedBytes('the unpacked content', LIMITS.gunzippedBytes);
  try {
    const source = new Blob([new Uint8Array(bytes)]).stream();
    for await (const chunk of new XzReadableStream(source) as unknown as AsyncIterable<Uint8Array>) unpacked.add(chunk);
  } catch (error) {
    throw error instanceof UpshiftError ? error : new UpshiftError('the xz data is cut short or damaged');
  }
  return unpacked.joined();
}
