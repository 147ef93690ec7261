import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { certify, serveWeb } from '../../../scripts/samples/certified-web.js';
import { folderWith, upshift } from '../files.js';

export const authority = await certify('Test authority', { isAuthority: true });
/** For every host of the kinds and of the generated sites. */
export const valid = await certify('*.kinds.test', { issuer: authority });

/** Node offers this, and browsers no longer do. */
export const WEAK_CIPHER = { ciphers: 'ECDHE-ECDSA-AES128-SHA256', maxVersion: 'TLSv1.2' };

export const isRobot = ({ headers }) => !headers['user-agent'].startsWith('Mozilla/');

export const inWindows1251 = (text) =>
  Buffer.from(
    text.replace(/[А-я]/g, (letter) => String.fromCharCode(letter.charCodeAt(0) - 0x350)),
    'latin1',
  );

export const resultsOf = (file) =>
  (existsSync(file) ? readFileSync(file, 'utf8') : '')
    .split('\n')
    .filter(Boolean)
    .map((line) => JSON.parse(line));

/** Serves `web` until the test ends, and gives what runs the prober through it. */
export async function proberOn(web) {
  const { address, close } = await serveWeb(web);
  onTestFinished(close);
  const cwd = folderWith({ 'ca.pem': authority.cert });
  const env = { HTTP_PROXY: address, HTTPS_PROXY: address, NODE_EXTRA_CA_CERTS: join(cwd, 'ca.pem') };
  const probe = (args, more = {}) =>
    upshift(['probe', ...args, '-o', 'results.jsonl'], { cwd, env: { ...env, ...more } });
  const file = join(cwd, 'results.jsonl');
  return { probe, port: Number(new URL(address).port), cwd, env, file, results: () => resultsOf(file) };
}

export const hostList = (hosts) => join(folderWith({ 'hosts.txt': hosts.join('\n') }), 'hosts.txt');
