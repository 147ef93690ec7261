import { createHash, createPrivateKey, createPublicKey, type KeyObject } from 'node:crypto';
import { realpathSync } from 'node:fs';
import { join, sep } from 'node:path';
import { messageOf, quote, UpshiftError } from '../../src/core/errors.js';
import { tryUrl } from '../../src/core/host.js';
import { readText } from '../../src/core/readers/parse.js';
import { readLimited } from '../../src/node/files.js';
import { ROOT } from '../build/folders.js';
import { SOURCE } from './source-archive.js';

/** What an organisation that serves the packages itself has set. */
export interface Hosting {
  chromeKey?: KeyObject | undefined;
  /** The address of the folder, with a slash at its end. */
  updateUrl?: string | undefined;
}

const MAKE_ONE = 'make one with `openssl genpkey -algorithm RSA -out upshift.pem`';
const KEY_BYTES = 65_536;

function keyIn(file: string, packaged: string[]): KeyObject {
  const text = readText(readLimited(file, KEY_BYTES));
  const refuse = (reason: string): never => {
    throw new UpshiftError(`${reason}; UPSHIFT_CHROME_KEY takes a private RSA key as PEM, so ${MAKE_ONE}`, { file });
  };
  const inside = (folder: string): boolean => realpathSync(file).startsWith(realpathSync(folder) + sep);
  if (packaged.some(inside))
    throw new UpshiftError('lies among the files that are packaged; move it elsewhere', { file });
  if (/PUBLIC KEY|CERTIFICATE/.test(text) && !text.includes('PRIVATE KEY')) refuse('holds only a public key');
  if (text.includes('ENCRYPTED')) refuse('is locked with a password');
  let key: KeyObject;
  try {
    key = createPrivateKey(text.replace(/^[ \t]+|[ \t]+$/gm, '').replace(/\n+/g, '\n'));
  } catch (error) {
    return refuse(`is not a private key (${messageOf(error)})`);
  }
  if (key.asymmetricKeyType !== 'rsa') refuse(`holds a key of the kind ${key.asymmetricKeyType}`);
  if (key.asymmetricKeyDetails!.modulusLength! < 2048) refuse('holds a key of fewer than 2048 bits');
  return key;
}

function folderAt(text: string): string {
  const url = tryUrl(text);
  const isLoopback = url !== undefined && /^(?:localhost|127(?:\.\d+){3}|\[::1\])$/.test(url.hostname);
  if (!url || !(url.protocol === 'https:' || (url.protocol === 'http:' && isLoopback)))
    throw new UpshiftError(
      `UPSHIFT_UPDATE_URL is ${quote(text)}; expected an https: address, or an http: one on loopback`,
    );
  if (url.search || url.hash || url.username || /\.(?:xml|json|crx|xpi)$/.test(url.pathname))
    throw new UpshiftError(
      `UPSHIFT_UPDATE_URL is ${quote(text)}; expected the address of a folder, with no file, query or password`,
    );
  return url.href.replace(/\/*$/, '/');
}

/** Checks both variables, so that a wrong one stops the build before anything is written. `inputs` go into the source archive. */
export function hostingFromEnvironment(inputs: (string | undefined)[]): Hosting {
  const [file, address] = [process.env.UPSHIFT_CHROME_KEY?.trim(), process.env.UPSHIFT_UPDATE_URL?.trim()];
  const packaged = [...SOURCE.map((path) => join(ROOT, path)), ...inputs.flatMap((path) => path ?? [])];
  return { chromeKey: file ? keyIn(file, packaged) : undefined, updateUrl: address ? folderAt(address) : undefined };
}

/** The first half of the public key's SHA-256, in the letters from a to p. */
export function chromeIdOf(key: KeyObject): string {
  const digest = createHash('sha256')
    .update(createPublicKey(key).export({ type: 'spki', format: 'der' }))
    .digest('hex');
  return digest.slice(0, 32).replace(/./g, (digit) => 'abcdefghijklmnop'[parseInt(digit, 16)]!);
}
