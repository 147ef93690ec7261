import { readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { unzipSync } from 'fflate';
import { expect, it } from 'vitest';
import project from '../../package.json';
import { CRUX_FOLDER, DATA, EFF_RULES } from '../../scripts/samples/real-data.js';
import { builtWith, folderWith, run, script, TEST_RULES, TEST_SITES } from '../support/files.js';

it('writes a source archive that rebuilds the same packages elsewhere, under a chosen add-on id', async () => {
  const first = folderWith();
  const zipIn = (folder, name) => readFileSync(join(folder, `upshift-${project.version}-${name}.zip`));
  await script('release/package', [first], {
    env: { UPSHIFT_RULES: TEST_RULES, UPSHIFT_SITES: TEST_SITES, UPSHIFT_ADDON_ID: 'mine@example.org' },
  });
  const manifest = JSON.parse(Buffer.from(unzipSync(zipIn(first, 'firefox'))['manifest.json']));
  expect(manifest.browser_specific_settings).toMatchObject({ gecko: { id: 'mine@example.org' }, gecko_android: {} });

  const cwd = folderWith(unzipSync(zipIn(first, 'source')));
  symlinkSync(resolve('node_modules'), join(cwd, 'node_modules'), 'junction');
  const variables = [...readFileSync(join(cwd, 'BUILD.txt'), 'utf8').matchAll(/^export (\w+)='(.*)'$/gm)].map((match) =>
    match.slice(1),
  );
  const { stderr } = await script('release/package', [], {
    cwd,
    env: { ...Object.fromEntries(variables), TZ: 'Asia/Tokyo' },
  });
  for (const name of ['chrome', 'firefox', 'source'])
    expect(Buffer.compare(zipIn(first, name), zipIn(join(cwd, 'dist'), name)), name + stderr).toBe(0);
});

it('refuses an add-on id that Mozilla would', async () => {
  expect(await script('build', [folderWith()], { env: { UPSHIFT_ADDON_ID: 'my add-on' } })).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('UPSHIFT_ADDON_ID is "my add-on"'),
  });
});

it("passes web-ext's lint without a warning, with the real rules and list where those are at hand", async () => {
  const folder = join(await (DATA ? builtWith(EFF_RULES, CRUX_FOLDER) : builtWith(TEST_RULES)), 'firefox');
  const args = [
    'node_modules/web-ext/bin/web-ext.js',
    'lint',
    '--source-dir',
    folder,
    '--output',
    'json',
    '--no-config-discovery',
  ];
  const { stdout } = await run(process.execPath, args, { env: { NO_UPDATE_NOTIFIER: '1' } });
  expect(JSON.parse(stdout)).toMatchObject({ errors: [], warnings: [] });
});

it.each(['chrome', 'firefox'])(
  "carries notices and licence texts for the list, and for rules that may be EFF's, in %s",
  async (target) => {
    const folder = join(await builtWith(TEST_RULES), target, 'rules');
    const text = (name) => readFileSync(join(folder, name), 'utf8');
    expect(text('NOTICE.txt')).toMatch(/Electronic Frontier Foundation[^]*Chrome UX Report[^]*CC BY 4\.0/);
    expect([text('GPL-2.0.txt'), text('CC-BY-4.0.txt')]).toEqual([
      expect.stringContaining('GNU GENERAL PUBLIC LICENSE'),
      expect.stringContaining('Attribution 4.0'),
    ]);
    expect(readdirSync(folder)).toContain('sites.bin');
  },
);
