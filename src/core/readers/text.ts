import { getBOMEncoding } from '@exodus/bytes/encoding-lite.js';
import { UpshiftError } from '../errors.js';

const ADVICE = 'save it as UTF-8';

/** For a text that begins with these bytes: UTF-16 if a byte-order mark says so, as PowerShell's does, and else UTF-8. */
export function decoderFor(start: Uint8Array, { fatal } = { fatal: false }): InstanceType<typeof TextDecoder> {
  return new TextDecoder(getBOMEncoding(start) ?? 'utf-8', { fatal });
}

function decodeBytes(bytes: Uint8Array): string {
  try {
    return decoderFor(bytes, { fatal: true }).decode(bytes);
  } catch {
    throw new UpshiftError(`the text is in an encoding that Upshift does not read, or is cut short; ${ADVICE}`);
  }
}

/** The text of a file as people save it, with `\n` line ends and no byte-order marks or end-of-file padding. */
export function decodeText(input: Uint8Array | string): string {
  const raw = typeof input === 'string' ? input : decodeBytes(input);
  let end = raw.length;
  while (raw[end - 1] === '\x1a' || raw[end - 1] === '\0') end--;
  const text = raw
    .slice(0, end)
    .replace(/\r\n?/g, '\n')
    .replace(/^\ufeff+/gm, '');
  if (text.includes('\0'))
    throw new UpshiftError(`this is binary data, or text in an encoding that Upshift does not read; ${ADVICE}`);
  return text;
}
