import * as v from 'valibot';
import { fromBase64 } from '../bytes.js';
import { UpshiftError } from '../errors.js';
import { decodeText } from '../readers/text.js';
import { parseJson } from '../json.js';
import { conform } from '../schema.js';

const ALGORITHM = { name: 'RSA-PSS', hash: 'SHA-256', saltLength: 32 };
const MIN_BITS = 2048;

export const PublicKey = v.object({ kty: v.literal('RSA'), n: v.string(), e: v.string() });
export type PublicKey = v.InferOutput<typeof PublicKey>;

async function importing(work: () => Promise<CryptoKey>): Promise<CryptoKey> {
  try {
    return await work();
  } catch {
    throw new UpshiftError('the key is damaged, or is not an RSA key');
  }
}

function fromJwk(key: PublicKey): Promise<CryptoKey> {
  return importing(() => crypto.subtle.importKey('jwk', key, ALGORITHM, true, ['verify']));
}

function fromPem(text: string): Promise<CryptoKey> {
  const body = /-----BEGIN PUBLIC KEY-----([^-]*)-----END/.exec(text)?.[1];
  if (!body) throw new UpshiftError('expected an RSA public key, as JWK or as PEM with "BEGIN PUBLIC KEY"');
  return importing(() =>
    crypto.subtle.importKey('spki', fromBase64(body.replace(/\s/g, '')), ALGORITHM, true, ['verify']),
  );
}

/** Reads an RSA public key, given as JWK or PEM. */
export async function readPublicKey(input: Uint8Array | string): Promise<PublicKey> {
  const text = decodeText(input).trim();
  if (/PRIVATE KEY-----|"d"\s*:/.test(text)) throw new UpshiftError('this is a private key; use the public one');
  const key = await (text.startsWith('{') ? fromJwk(conform(PublicKey, parseJson(text), 'the key')) : fromPem(text));
  const bits = (key.algorithm as { modulusLength?: number }).modulusLength ?? 0;
  if (bits < MIN_BITS) throw new UpshiftError(`the key has ${bits} bits, expected at least ${MIN_BITS}`);
  return v.parse(PublicKey, await crypto.subtle.exportKey('jwk', key));
}

export async function isSigned(data: Uint8Array, signature: Uint8Array, key: PublicKey): Promise<boolean> {
  return crypto.subtle.verify(ALGORITHM, await fromJwk(key), new Uint8Array(signature), new Uint8Array(data));
}

/** `privateKey` is PKCS #8 in DER. */
export async function sign(data: Uint8Array, privateKey: Uint8Array): Promise<Uint8Array> {
  const key = await importing(() =>
    crypto.subtle.importKey('pkcs8', new Uint8Array(privateKey), ALGORITHM, false, ['sign']),
  );
  return new Uint8Array(await crypto.subtle.sign(ALGORITHM, key, new Uint8Array(data)));
}
