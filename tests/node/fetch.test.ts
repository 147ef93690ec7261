import { readdirSync, readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { tarOf } from '../support/archive.js';
import { folderWith, TEST_RULES, upshift } from '../support/files.js';
import { loopbackServer } from '../support/server.js';

async function fetchFrom(answer) {
  const address = await loopbackServer((_, response) => answer(response));
  const env = { UPSHIFT_RULES_URL: `${address}/rules`, XDG_CACHE_HOME: folderWith() };
  return { env, ...(await upshift(['fetch'], { env })) };
}

it.each([
  ['the server has no such file', (response) => response.writeHead(404).end()],
  ['is not a .tar.gz archive', (response) => response.end('<html>Sign in to the Wi-Fi</html>')],
  ['the download was cut short', (response) => response.write('part', () => response.destroy())],
  ['the rules have the SHA-256', (response) => response.end(tarOf([['a.xml', readFileSync(TEST_RULES)]]))],
])('keeps nothing and says: %s', async (cause, answer) => {
  const { status, stderr, env } = await fetchFrom(answer);
  expect([status, stderr]).toEqual([1, expect.stringContaining(cause)]);
  expect(readdirSync(env.XDG_CACHE_HOME)).toEqual([]);
});
