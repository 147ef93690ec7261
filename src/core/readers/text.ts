import { quote, UpshiftError } from '../errors.js';

// Bytes 0x80 to 0x9f of Windows-1252. Node 20's decoder takes them for control characters.
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

function decodeAs(encoding: string, bytes: Uint8Array): string | undefined {
  try {
    const decoder = new TextDecoder(encoding, { fatal: true });
    const text = decoder.decode(bytes);
    if (decoder.encoding !== 'windows-1252') return text;
    return text.replace(/[\x80-\x9f]/g, (char) => WINDOWS_1252[char.charCodeAt(0) - 0x80]!);
  } catch {
    return undefined;
  }
}

/** The encoding that a byte-order mark, or the zero bytes of UTF-16, gives away. */
function markedEncoding(bytes: Uint8Array): string | undefined {
  const [a, b, c, d] = bytes;
  if ((c === 0 && d === 0 && (b === 0xfe || b === 0)) || (a === 0 && b === 0)) {
    throw new UpshiftError('this is UTF-32 or binary data; save it as UTF-8');
  }
  if (a === 0xef && b === 0xbb && c === 0xbf) return 'utf-8';
  if ((a === 0xff && b === 0xfe) || b === 0) return 'utf-16le';
  return (a === 0xfe && b === 0xff) || a === 0 ? 'utf-16be' : undefined;
}

function decodeLegacy(bytes: Uint8Array): string {
  const latin = decodeAs('windows-1252', bytes)!;
  const declared = /^\s*<\?xml[^>]*encoding\s*=\s*["']([^"']+)/i.exec(latin.slice(0, 200))?.[1];
  if (declared && !/^(?:utf-?(?:8|16)|us-ascii)/i.test(declared)) {
    const text = decodeAs(declared, bytes);
    if (text === undefined)
      throw new UpshiftError(`cannot be read as its declared encoding ${quote(declared)}; save it as UTF-8`);
    return text;
  }
  // Western text has an accent here and there. Whole words of them mean another code page, or UTF-8 mixed in.
  const doubtful = /[\u0080-\uffff]{4}|[ÂÃ][\u0080-\uffff]|[\x81\x8d\x8f\x90\x9d]/.exec(latin);
  if (!doubtful) return latin;
  const line = latin.slice(0, doubtful.index).split('\n').length;
  throw new UpshiftError('the text is neither UTF-8 nor evidently Latin-1; save it as UTF-8', { line });
}

function decodeBytes(bytes: Uint8Array): string {
  const marked = markedEncoding(bytes);
  // Valid UTF-8 beats a declaration: editors convert a file and leave its first line as it was.
  const text = decodeAs(marked ?? 'utf-8', bytes);
  if (text !== undefined) return text;
  if (marked) throw new UpshiftError(`starts as ${marked.toUpperCase()} but is cut short or damaged`);
  return decodeLegacy(bytes);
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
  if (text.includes('\0')) throw new UpshiftError('this is binary data, not text');
  return text;
}
