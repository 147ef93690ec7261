import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer, Socket } from 'node:net';
import { join } from 'node:path';
import { connect } from 'node:tls';
import { expect, it, onTestFinished, vi } from 'vitest';
import { downloadPatiently } from '../../src/node/download.js';
import { Client } from '../../src/node/probe/client.js';
import { ResultsFile } from '../../src/node/probe/results-file.js';
import { browserContext } from '../../src/node/probe/tls.js';
import { folderWith } from '../support/files.js';
import { loopbackServer } from '../support/server.js';

// This is how Windows treats a descriptor that appends.
vi.mock('node:fs', async (original) => ({
  ...(await original()),
  ftruncateSync() {
    throw Object.assign(new Error('operation not permitted'), { code: 'EPERM', syscall: 'ftruncate' });
  },
}));

it('drops a cut line where a file that is open for appending cannot be cut', () => {
  const whole = readFileSync('tests/formats/results-1.jsonl', 'utf8');
  const file = join(folderWith({ 'results.jsonl': `${whole}{"formatVersion":1,"ho` }), 'results.jsonl');
  new ResultsFile(file, () => undefined).close();
  expect(readFileSync(file, 'utf8')).toBe(whole);
});

it('goes on with a server that lacks secure renegotiation, where Node by itself gives up', async () => {
  // A ServerHello of TLS 1.2 with no extension. The server then hangs up.
  const hello = Buffer.from(`160303002a020000260303${'11'.repeat(32)}00c02f00`, 'hex');
  const server = createServer((socket) => socket.on('error', () => undefined).once('data', () => socket.end(hello)));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close());
  const errorWith = async (secureContext) =>
    (await once(connect({ host: '127.0.0.1', port: server.address().port, secureContext }), 'error'))[0].code;
  expect(await errorWith(undefined)).toMatch(/RENEGOTIATION/);
  expect(await errorWith(browserContext())).toBe('ECONNRESET');
});

it("gives each of a host's addresses seconds to connect, in the prober and in downloads", async () => {
  const address = await loopbackServer((_, response) => response.end('a'));
  const connects = vi.spyOn(Socket.prototype, 'connect');
  for (const name of ['http_proxy', 'HTTP_PROXY', 'no_proxy', 'NO_PROXY']) vi.stubEnv(name, '');
  await downloadPatiently(address, {});
  const client = new Client({ userAgent: 'test', resolve: (_, __, callback) => callback(new Error('no such name')) });
  await client.get(new URL('http://far.test/'));
  client.close();
  const waits = connects.mock.calls.map(([options]) => [options].flat()[0].autoSelectFamilyAttemptTimeout);
  expect(waits).toEqual([2500, 2500]);
});
