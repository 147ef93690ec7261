import type { TypedFields } from '../../contract/commands.js';

/** A form as a browser tells of it. One that is not in UTF-8 comes as bytes. */
export interface RequestBody {
  formData?: Record<string, unknown[]> | undefined;
  raw?: { bytes?: unknown }[] | undefined;
}

/** More than anyone types, and less than an upload. */
const MAX_BYTES = 1_000_000;

/** The page's encoding is not told. Windows-1252 is the one that browsers use for most pages that are not in UTF-8. */
function decoded(bytes: Uint8Array): string {
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder('windows-1252').decode(bytes);
  }
}

const fromBinary = (text: string): string => decoded(Uint8Array.from(text, (char) => char.charCodeAt(0)));
const unescaped = (text: string): string =>
  fromBinary(
    text.replaceAll('+', ' ').replace(/%([\da-f]{2})/gi, (_, hex: string) => String.fromCharCode(parseInt(hex, 16))),
  );

function fieldsInBytes(chunks: ArrayBuffer[]): TypedFields {
  const binary = chunks
    .map((chunk) => Array.from(new Uint8Array(chunk), (byte) => String.fromCharCode(byte)).join(''))
    .join('');
  const boundary = /^--.+/.exec(binary)?.[0];
  if (!boundary) {
    const pairs = [...binary.matchAll(/(?:^|&)([^=&]*)=([^&]*)/g)];
    return pairs.map(([, name, value]) => ({ name: unescaped(name!), value: unescaped(value!) }));
  }
  // A part with a file has more after its name, and so does not match.
  const parts = binary.split(boundary).map((part) => /^\r\n[^\r]*; name="([^"]*)"\r\n\r\n([^]*)\r\n$/.exec(part));
  return parts.flatMap((part) => (part ? { name: fromBinary(part[1]!), value: fromBinary(part[2]!) } : []));
}

const isBytes = (value: unknown): value is ArrayBuffer => (value as ArrayBuffer | undefined)?.byteLength !== undefined;

export function fieldsIn({ formData, raw = [] }: RequestBody): TypedFields {
  if (!formData) {
    const chunks = raw.map(({ bytes }) => bytes).filter(isBytes);
    return fieldsInBytes(chunks.filter(({ byteLength }) => byteLength <= MAX_BYTES));
  }
  return Object.entries(formData).flatMap(([name, values]) =>
    values.map((value) => ({ name, value: isBytes(value) ? decoded(new Uint8Array(value)) : String(value) })),
  );
}
