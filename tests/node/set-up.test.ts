import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import project from '../../package.json';
import { canSandbox, ensureBrowser, findBrowser } from '../../scripts/browser/find.js';
import { folderWith, run } from '../support/files.js';

/** A made-up computer. `files` maps each path to its start. */
function machine({ files = {}, downloads = true, ...more } = {}) {
  const [did, said, cache] = [[], [], {}];
  return {
    ...{ did, said, platform: 'linux', arch: 'x64', env: { PATH: '/usr/bin:/snap/bin' }, isRoot: false },
    resolve: (path) => (path in files ? path : undefined),
    read: (path) => files[path] ?? '',
    say: (message) => said.push(message),
    downloaded: (name) => cache[name],
    async download(name) {
      did.push(`download ${name}`);
      if (!downloads) throw new Error('no network');
      cache[name] = `/cache/${name}`;
    },
    run(command) {
      did.push(command.join(' '));
      if (command.includes('install'))
        files[`/usr/bin/${command.find((word) => /^(?:chromium|firefox)/.test(word))}`] = '';
    },
    ...more,
  };
}
const UBUNTU = {
  '/etc/os-release': 'ID=ubuntu',
  '/usr/bin/apt-get': '',
  '/usr/bin/firefox': '#!/bin/sh\nexec /snap/bin/firefox',
  '/snap/bin/chromium': '',
};

it.each([
  ['macOS', { platform: 'darwin' }, '/Applications/Firefox.app/Contents/MacOS/firefox'],
  ['Windows', { platform: 'win32', env: { ProgramFiles: 'D:\\Apps' } }, 'D:\\Apps\\Mozilla Firefox\\firefox.exe'],
  ["Windows' PATH", { platform: 'win32', env: { PATH: 'C:\\a;C:\\b' } }, 'C:\\b\\firefox.exe'],
  ['Fedora', {}, '/usr/bin/firefox'],
])('finds an installed browser on %s, and installs nothing', async (_, traits, path) => {
  const computer = machine({ ...traits, files: { [path]: '' } });
  expect([await ensureBrowser('firefox', computer), computer.did]).toEqual([path, []]);
});

it.each([
  ['macOS', { platform: 'darwin' }],
  ['Windows', { platform: 'win32' }],
  ['Fedora', { files: { '/usr/bin/dnf': '' } }],
  ['Ubuntu, past its snaps', { files: UBUNTU }],
  ['Ubuntu as root', { files: UBUNTU, isRoot: true }],
])('downloads a missing browser on %s, and touches nothing else', async (_, traits) => {
  const computer = machine(traits);
  expect([await ensureBrowser('chromium', computer), await ensureBrowser('firefox', computer)]).toEqual([
    '/cache/chromium',
    '/cache/firefox',
  ]);
  expect(computer.did).toEqual(['download chromium', 'download firefox']);
});

it.each([
  [
    'after three failed downloads',
    { files: { '/usr/bin/dnf': '' }, downloads: false },
    /^(download chromium,){3}sudo dnf -q install -y chromium$/,
  ],
  ['where there is no download', { files: { '/usr/bin/dnf': '' }, arch: 'arm64' }, /^sudo dnf/],
  [
    'as root on Debian',
    { files: { '/usr/bin/apt-get': '' }, isRoot: true },
    /^apt-get .* update,apt-get .* install .* chromium/,
  ],
])("uses the system's packages %s, and says so", async (_, traits, steps) => {
  const computer = machine(traits);
  expect(await ensureBrowser('chromium', computer)).toBe('/usr/bin/chromium');
  expect(computer.did.join()).toMatch(steps);
  expect(computer.said.at(-1)).toBe(`Installing chromium for the whole system, with: ${computer.did.at(-1)}`);
});

it('names the variable to set when nothing works, or when it is wrong', async () => {
  await expect(ensureBrowser('firefox', machine({ files: UBUNTU, downloads: false }))).rejects.toThrow(
    'set UPSHIFT_FIREFOX',
  );
  expect(() => findBrowser('firefox', machine({ env: { UPSHIFT_FIREFOX: 'nothing' } }))).toThrow(
    'UPSHIFT_FIREFOX names no program',
  );
});

it("knows where Chromium's sandbox cannot run", () => {
  const restricted = machine({ files: { '/proc/sys/kernel/apparmor_restrict_unprivileged_userns': '1\n' } });
  const cases = [
    ['/cache/chrome', machine()],
    ['/cache/chrome', restricted],
    ['/usr/bin/chromium', restricted],
    ['/usr/bin/chromium', machine({ isRoot: true })],
  ];
  expect(cases.map((args) => canSandbox(...args))).toEqual([true, false, true, false]);
});

it('runs a test of the core where asking for a browser would fail', async () => {
  const env = { UPSHIFT_CHROMIUM: 'no-such-browser', UPSHIFT_FIREFOX: 'no-such-browser' };
  const vitest = (filter) =>
    run(process.execPath, ['node_modules/vitest/vitest.mjs', 'run', filter], {
      env: { ...env, UPSHIFT_TEST_BUILT: '1' },
    });
  expect((await vitest('tests/core/sketches')).status).toBe(0);
  expect(await vitest('tests/browser/always-private')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('names no program'),
  });
});

it('allows no version of Node that the tools refuse', () => {
  const { engines } = JSON.parse(readFileSync('node_modules/eslint/package.json', 'utf8'));
  expect([
    project.engines.node,
    JSON.parse(readFileSync('node_modules/vite/package.json', 'utf8')).engines.node,
  ]).toEqual([engines.node, '^20.19.0 || >=22.12.0']);
});

/** Runs `.ci/run` with a line of shell in place of npm. */
function runCi(npm, CI = '') {
  const bin = folderWith({ 'npm.sh': `apt-get() { :; }; nice() { "\${@:3}"; }; npm() { ${npm}; }` });
  return run('bash', ['.ci/run'], { env: { CI, UPSHIFT_TEST_SYSTEM_POLICY: '', BASH_ENV: `${bin}/npm.sh` } });
}

it.skipIf(process.platform === 'win32').each([
  ['true', '1'],
  ['', ''],
])('lets CI write under /etc only where CI is true: %j', async (CI, allowed) => {
  const { stdout } = await runCi('echo "[$UPSHIFT_TEST_SYSTEM_POLICY]"', CI);
  expect(stdout).toBe(`[${allowed}]\n`.repeat(3));
});

it.skipIf(process.platform === 'win32').each(['test', 'run test:release', 'run lint'])(
  'fails CI when `npm %s` fails',
  async (step) => {
    expect((await runCi(`[[ "$*" != '${step}' ]] || return 7`)).status).toBe(7);
  },
);
