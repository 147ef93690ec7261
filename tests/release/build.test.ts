import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { unzipSync } from 'fflate';
import { expect, it } from 'vitest';
import project from '../../package.json';
import { xzOf } from '../support/archive.js';
import { loopbackServer } from '../support/server.js';
import { HAS_REAL_START, realStart } from '../support/start.js';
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

it('makes a release of the newest month, with checksums and a version that rises with the month', async () => {
  async function release(year, month, env = {}) {
    const files = {
      'meta.json': { year, month, files: [{ rank: 1000 }] },
      index: { years: [{ months: [{ year, month }] }] },
    };
    const mirror = await loopbackServer(({ url }, response) =>
      response.end(
        url.endsWith('.xz')
          ? xzOf('https://a.example')
          : JSON.stringify(url === '/meta.json' ? files.index : files['meta.json']),
      ),
    );
    const folder = folderWith();
    const variables = { UPSHIFT_RULES: TEST_RULES, UPSHIFT_SITES_URL: mirror, XDG_CACHE_HOME: folderWith() };
    const github = {
      GITHUB_REF_TYPE: 'tag',
      GITHUB_REF_NAME: `v${project.version}`,
      GITHUB_OUTPUT: join(folder, 'output'),
    };
    const { stderr } = await script('release/release', [folder], { env: { ...variables, ...github, ...env } });
    return { stderr, read: (name) => readFileSync(join(folder, name)) };
  }
  for (const [year, month, last] of [
    [2030, 12, 3012],
    [2031, 1, 3101],
  ]) {
    const { read } = await release(year, month);
    const version = `${project.version}.${last}`;
    const names = ['chrome', 'firefox', 'source'].map((name) => `upshift-${version}-${name}.zip`);
    const sums = names.map((name) => `${createHash('sha256').update(read(name)).digest('hex')}  ${name}\n`);
    expect([String(read('SHA256SUMS')), String(read('output'))]).toEqual([
      sums.join(''),
      expect.stringContaining(`version=${version}\n`),
    ]);
    for (const name of names.slice(0, 2))
      expect(JSON.parse(Buffer.from(unzipSync(read(name))['manifest.json'])).version).toBe(version);
  }
  expect((await release(2031, 1, { GITHUB_REF_NAME: 'v99.0.0' })).stderr).toContain('but the tag is "v99.0.0"');
});

it.each(['chrome', 'firefox'])('gives the store of %s a reason for each permission', async (target) => {
  const manifest = JSON.parse(readFileSync(join(await builtWith(TEST_RULES), target, 'manifest.json')));
  const asked = [manifest.permissions, manifest.optional_permissions ?? [], manifest.host_permissions].flat();
  const text = readFileSync('docs/store.md', 'utf8');
  expect(asked.filter((name) => !text.includes(`| \`${name}\` `))).toEqual([]);
});

it('refuses an add-on id that Mozilla would', async () => {
  expect(await script('build', [folderWith()], { env: { UPSHIFT_ADDON_ID: 'my add-on' } })).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('UPSHIFT_ADDON_ID is "my add-on"'),
  });
});

it("passes web-ext's lint without a warning, with the real rules and list where those are at hand", async () => {
  const folder = join(HAS_REAL_START ? (await realStart()).folder : await builtWith(TEST_RULES), 'firefox');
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
