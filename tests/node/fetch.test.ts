import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { expect, it } from 'vitest';
import { filesOf } from '../../src/node/source-files.js';
import { tarOf } from '../support/archive.js';
import { DATA, EFF_RULES } from '../../scripts/samples/real-data.js';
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

it.skipIf(!DATA)("caches EFF's rules from an archive of their repository, and then uses them", async () => {
  const rules = (await filesOf(EFF_RULES)).map((file) => [
    `top/src/chrome/content/rules/${basename(file.path)}`,
    file.read(),
  ]);
  const { status, stdout, env } = await fetchFrom((response) =>
    response.end(tarOf([['top/other.xml', '<a/>'], ...rules])),
  );
  expect(status).toBe(0);
  // The encoded copy answers, so the XML is not read again.
  writeFileSync(stdout.trim(), 'gone');
  expect(JSON.parse((await upshift(['stats', '--json'], { env })).stdout).rulesets).toBe(23_764);
});
