import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import messages from '../../public/_locales/en/messages.json';
import { zipFolder } from '../../scripts/release/zip.js';
import { DATA, EFF_RULES } from '../../scripts/samples/real-data.js';
import { builtWith, folderWith, run, TEST_RULES } from '../support/files.js';

it('packages the same bytes from a second build, in another folder', async () => {
  const [first, second] = [await builtWith(TEST_RULES), folderWith()];
  await run('node_modules/.bin/tsx', ['scripts/build.ts', second], {
    env: { UPSHIFT_RULES: TEST_RULES, TZ: 'Asia/Tokyo' },
  });
  for (const target of ['chrome', 'firefox'])
    expect(Buffer.compare(zipFolder(join(first, target)), zipFolder(join(second, target)))).toBe(0);
});

it("passes web-ext's lint, with EFF's rules and their notice where those are at hand", async () => {
  const folder = join(await builtWith(DATA ? EFF_RULES : TEST_RULES), 'firefox');
  const args = ['lint', '--source-dir', folder, '--output', 'json', '--no-config-discovery'];
  const { stdout } = await run('node_modules/.bin/web-ext', args, { env: { NO_UPDATE_NOTIFIER: '1' } });
  expect(JSON.parse(stdout).errors).toEqual([]);
  expect(readdirSync(join(folder, 'rules')).includes('NOTICE.txt')).toBe(Boolean(DATA));
});

it('has a text for each message that the code names, and no text that it never uses', () => {
  const files = readdirSync('src', { recursive: true }).filter((name) => /\.(?:ts|html)$/.test(name));
  const code = [...files.map((name) => join('src', name)), 'manifest.json']
    .map((file) => readFileSync(file, 'utf8'))
    .join('');
  const named = [...code.matchAll(/(?:\b(?:t|message|getMessage|refusal)\(\s*'|data-(?:text|label)=")(\w+)/g)].map(
    ([, name]) => name,
  );
  expect(named.length).toBeGreaterThan(100);
  expect(named.filter((name) => !(name in messages))).toEqual([]);
  // A name with `_` is put together at run time.
  const isPutTogether = (prefix) => code.includes(`\`${prefix}_$`) || code.includes(`named('${prefix}'`);
  const isUsed = (name) =>
    new RegExp(`['"_]${name}['"_]|^ +${name}:`, 'm').test(code) || isPutTogether(name.split('_')[0]);
  expect(Object.keys(messages).filter((name) => !isUsed(name))).toEqual([]);
});
