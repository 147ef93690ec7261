import { createPrivateKey, generateKeyPairSync } from 'node:crypto';
import { existsSync } from 'node:fs';
import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Publisher } from '../core/channel/verify.js';
import { at, UpshiftError } from '../core/errors.js';
import { LIMITS } from '../core/limits.js';
import { decodeText } from '../core/readers/text.js';
import { fileError, readLimited } from './files.js';

export function folderReader(folder: string): Publisher['read'] {
  return async (name) =>
    existsSync(join(folder, name)) ? readLimited(join(folder, name), LIMITS.fileBytes) : undefined;
}

/** Writes a new key pair. A key is never overwritten: subscribers of the old one would be cut off for good. */
export async function writeKeyPair(folder: string): Promise<{ privateFile: string; publicFile: string }> {
  const privateFile = join(folder, 'private.pem');
  const publicFile = join(folder, 'public.jwk');
  const file = [privateFile, publicFile].find((path) => existsSync(path));
  if (file) throw new UpshiftError('exists already; choose another folder', { file });
  const { privateKey, publicKey } = generateKeyPairSync('rsa', { modulusLength: 3072 });
  try {
    await mkdir(folder, { recursive: true });
    await writeFile(privateFile, privateKey.export({ type: 'pkcs8', format: 'pem' }), { flag: 'wx', mode: 0o600 });
    await writeFile(publicFile, `${JSON.stringify(publicKey.export({ format: 'jwk' }))}\n`, { flag: 'wx' });
  } catch (error) {
    throw fileError(error, folder);
  }
  return { privateFile, publicFile };
}

/** Reads an RSA private key, PEM or JWK, as PKCS #8 in DER. */
export function readPrivateKey(file: string): Uint8Array {
  const text = at({ file }, () => decodeText(readLimited(file, LIMITS.fileBytes))).trim();
  try {
    const key = createPrivateKey(text.startsWith('{') ? { key: JSON.parse(text), format: 'jwk' } : text);
    if (key.asymmetricKeyType === 'rsa' && key.asymmetricKeyDetails!.modulusLength! >= 2048) {
      return key.export({ type: 'pkcs8', format: 'der' });
    }
  } catch {
    // OpenSSL's own words help nobody here.
  }
  throw new UpshiftError('expected an RSA private key of 2048 bits or more, without a passphrase', { file });
}
