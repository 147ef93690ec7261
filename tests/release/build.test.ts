import { createHash, generateKeyPairSync } from 'node:crypto';
import { readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { unzipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import project from '../../package.json';
import { extensionVersion } from '../../scripts/build/manifests.js';
import { FEWEST_ORIGINS } from '../../src/core/sites/check-month.js';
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
  expect(manifest.browser_specific_settings).toEqual({ gecko: expect.objectContaining({ id: 'mine@example.org' }) });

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

it('refuses to package with an empty cache, unless the starter rules are asked for', async () => {
  const [folder, env] = [folderWith(), { XDG_CACHE_HOME: folderWith(), UPSHIFT_RULES: '' }];
  const refused = await script('release/package', [folder], { env });
  expect([refused.status, refused.stderr, readdirSync(folder)]).toEqual([
    1,
    expect.stringContaining('not in the cache'),
    [],
  ]);
  const asked = await script('release/package', [folder], { env: { ...env, UPSHIFT_RULES: 'rules' } });
  expect([asked.status, asked.stderr]).toEqual([0, expect.stringContaining('no site list')]);
});

describe('a release', () => {
  const whole = () => Array.from({ length: FEWEST_ORIGINS }, (_, i) => `https://h${i}.example`).join('\n');

  async function release(year, month, origins, env = {}) {
    const files = {
      'meta.json': { year, month, files: [{ rank: 1_000_000 }] },
      index: { years: [{ months: [{ year, month }] }] },
    };
    const mirror = await loopbackServer(({ url }, response) =>
      response.end(
        url.endsWith('.xz') ? xzOf(origins) : JSON.stringify(url === '/meta.json' ? files.index : files['meta.json']),
      ),
    );
    const folder = folderWith();
    const variables = { UPSHIFT_RULES: TEST_RULES, UPSHIFT_SITES_URL: mirror, XDG_CACHE_HOME: folderWith() };
    const github = {
      GITHUB_REF_TYPE: 'tag',
      GITHUB_REF_NAME: `v${project.version}`,
      GITHUB_EVENT_NAME: 'push',
      GITHUB_OUTPUT: join(folder, 'output'),
    };
    const { stderr } = await script('release/release', [folder], { env: { ...variables, ...github, ...env } });
    return { stderr, files: readdirSync(folder), read: (name) => readFileSync(join(folder, name)) };
  }

  it('has the newest month in its version, and checksums, and says if that month is old', async () => {
    const { read, stderr } = await release(2021, 1, whole());
    const version = `${project.version}.2101`;
    const names = ['chrome', 'firefox', 'source'].map((name) => `upshift-${version}-${name}.zip`);
    const sums = names.map((name) => `${createHash('sha256').update(read(name)).digest('hex')}  ${name}\n`);
    expect([String(read('SHA256SUMS')), String(read('output')), stderr]).toEqual([
      sums.join(''),
      expect.stringContaining(`version=${version}\n`),
      expect.stringContaining('seems to have stalled'),
    ]);
    for (const name of names.slice(0, 2))
      expect(JSON.parse(Buffer.from(unzipSync(read(name))['manifest.json'])).version).toBe(version);
  });

  it('has a version that rises over the turn of a year', () => {
    const lastNumber = (month) => Number(extensionVersion({ sites: { month } }).split('.')[3]);
    expect(['2030-12', '2031-01'].map(lastNumber)).toEqual([3012, 3101]);
  });

  it.each([
    ['a wrong tag', () => 'https://a.example', { GITHUB_REF_NAME: 'v99.0.0' }, 'but the tag is "v99.0.0"'],
    ['a month that is not whole', () => 'https://a.example\nhttps://b.example', {}, 'has only 2 origins'],
    ['a monthly run on a mirror that has stalled', whole, { GITHUB_EVENT_NAME: 'schedule' }, 'seems to have stalled'],
  ])('is refused, with nothing written, for %s', async (_, origins, env, message) => {
    expect(await release(2021, 1, origins(), env)).toMatchObject({
      stderr: expect.stringContaining(message),
      files: [],
    });
  });
});

describe('packages for an own server', () => {
  const pem = (kind, options, part = 'privateKey') =>
    generateKeyPairSync(kind, options)[part].export({ type: part === 'publicKey' ? 'spki' : 'pkcs8', format: 'pem' });
  const keyFile = (text) => ({ UPSHIFT_CHROME_KEY: join(folderWith({ 'key.pem': text }), 'key.pem') });
  const RSA = { modulusLength: 2048 };

  it.each([
    ['a missing key', () => ({ UPSHIFT_CHROME_KEY: 'no-such.pem' }), /no-such\.pem: /],
    ['a public key', () => keyFile(pem('rsa', RSA, 'publicKey')), /key\.pem: holds only a public key/],
    ['an elliptic key', () => keyFile(pem('ec', { namedCurve: 'P-256' })), /key\.pem: holds a key of the kind ec/],
    ['other text', () => keyFile('hello'), /key\.pem: is not a private key/],
    ['a key that would be packaged', () => ({ UPSHIFT_CHROME_KEY: 'public/start-load.js' }), /are packaged/],
    ['a plain address', () => ({ UPSHIFT_UPDATE_URL: 'http://updates.example.org/' }), /expected an https: address/],
    ["a file's address", () => ({ UPSHIFT_UPDATE_URL: 'https://a.example/updates.xml' }), /address of a folder/],
  ])('are refused, with nothing written, for %s', async (_, variables, message) => {
    const folder = folderWith();
    const { status, stderr } = await script('release/package', [folder], {
      env: { UPSHIFT_RULES: TEST_RULES, ...variables() },
    });
    expect([status, stderr, readdirSync(folder)]).toEqual([1, expect.stringMatching(message), []]);
  });

  it("leave the key and the update address out of the stores' packages and the source", async () => {
    const [folder, key] = [folderWith(), pem('rsa', RSA)];
    const env = { UPSHIFT_RULES: TEST_RULES, UPSHIFT_UPDATE_URL: 'http://127.0.0.1:1/own-server', ...keyFile(key) };
    await script('release/package', [folder], { env });
    const textIn = (file) => String(Buffer.concat(Object.values(unzipSync(readFileSync(join(folder, file))))));
    const holds = (file) => [textIn(file).includes('1:1/own-server/'), textIn(file).includes(key.split('\n')[2])];
    for (const name of ['chrome', 'firefox', 'source'])
      expect(holds(`upshift-${project.version}-${name}.zip`), name).toEqual([false, false]);
    expect(holds('self-hosted/upshift.xpi')).toEqual([true, false]);
  });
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

it("passes web-ext's lint with no warning but one about Android, with the real rules and list where those are at hand", async () => {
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
  // The linter judges Firefox for Android too, unless the add-on is declared for a later version of that.
  const aboutAndroid = { code: 'KEY_FIREFOX_ANDROID_UNSUPPORTED_BY_MIN_VERSION' };
  expect(JSON.parse(stdout)).toMatchObject({ errors: [], warnings: [aboutAndroid] });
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
