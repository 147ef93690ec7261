import { generateKeyPairSync } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import project from '../../package.json';
import { ensure } from '../../src/core/collections.js';
import { BROWSERS, textOf, until } from '../support/driver.js';
import { folderWith, script, TEST_RULES } from '../support/files.js';
import { ownBrowser } from '../support/suites.js';

// A policy under /etc reaches every browser on the machine, so this runs apart from the other tests.
const SERVER = 'https://updates.example.org/upshift/';
const TYPES = { crx: 'application/x-chrome-extension', xpi: 'application/x-xpinstall', xml: 'text/xml' };
const POLICIES = {
  chromium: { heading: '### Chrome and Chromium', file: '/etc/chromium/policies/managed/00-upshift.json' },
  firefox: { heading: '### Firefox', file: '/etc/firefox/policies/policies.json' },
};

const BLOCKED = 'a'.repeat(32);
/** The policy that an organisation has already. */
const COMPANY = {
  ExtensionSettings: { [BLOCKED]: { installation_mode: 'blocked' } },
  HttpAllowlist: ['company.org', 'plain.test'],
  HttpsOnlyMode: 'force_enabled',
  // Chromium keeps debuggers, and so the driver, out of an extension that a policy has installed.
  DeveloperToolsAvailability: 1,
};

async function policiesInForce({ browser }) {
  const page = await browser.newPage();
  await page.goto('chrome://policy');
  const read = () => [...document.querySelectorAll('policy-app, policy-table')].length > 0;
  await until('the policies', () => page.evaluate(read));
  const valueOf = (name) =>
    page
      .locator('policy-row')
      .filter({ has: page.getByText(name, { exact: true }) })
      .first()
      // The row's text is cut short.
      .evaluate((row) => row.policy.value);
  const values = await Promise.all(['ExtensionSettings', 'HttpAllowlist', 'HttpsOnlyMode'].map(valueOf));
  await page.close();
  return values;
}

const key = generateKeyPairSync('rsa', { modulusLength: 2048 }).privateKey.export({ type: 'pkcs8', format: 'pem' });
const builds = new Map();

/** The packages with the site list of one month of 2026. */
const packagesOf = (month) =>
  ensure(builds, month, async () => {
    const [folder, meta] = [folderWith(), JSON.stringify({ year: 2026, month })];
    const env = {
      UPSHIFT_RULES: TEST_RULES,
      UPSHIFT_SITES: folderWith({ '1000.txt': 'https://listed.org', 'meta.json': meta }),
      UPSHIFT_CHROME_KEY: join(folderWith({ 'upshift.pem': key }), 'upshift.pem'),
      UPSHIFT_UPDATE_URL: SERVER,
    };
    const { stderr } = await script('release/package', [folder], { env });
    const id = /id in Chrome and Edge is ([a-p]{32})/.exec(stderr)?.[1] ?? expect.fail(stderr);
    return { id, folder: join(folder, 'self-hosted'), version: `${project.version}.260${month}` };
  });

function writePolicy(file, text) {
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, text, { flag: 'wx' });
  onTestFinished(() => rmSync(file));
}

function installPolicy(name, id) {
  const { heading, file } = POLICIES[name];
  const manual = readFileSync('docs/deploying.md', 'utf8');
  const [, policy] = /```json\n(.*?)```/s.exec(manual.slice(manual.indexOf(heading)));
  writePolicy(file, policy.replaceAll('EXTENSION_ID', id));
  if (name === 'chromium') writePolicy(join(dirname(file), 'company.json'), JSON.stringify(COMPANY));
}

async function restart(browser, id) {
  await browser.browser.close();
  await browser.launch();
  const isRunning = {
    chromium: () => browser.browser.context.serviceWorkers().length > 0,
    firefox: () => browser.browser.privileged('return extension?.hasShutdown === false'),
  };
  await until('Upshift to start', isRunning[browser.name], 90);
  if (browser.name === 'chromium') browser.browser.origin = `chrome-extension://${id}/`;
  browser.console = await browser.open('src/options/index.html');
}

const lookForUpdate = (browser) =>
  browser.name === 'chromium'
    ? browser.api((api) => api.runtime.requestUpdateCheck())
    : browser.browser.privileged(
        `await ChromeUtils.importESModule('resource://gre/modules/AddonManager.sys.mjs').AddonManagerPrivate.backgroundUpdateCheck();`,
      );

it.for(BROWSERS)("installs by the manual's policy, obeys it, and updates, in %s", async (name, { skip }) => {
  skip(!process.env.UPSHIFT_TEST_SYSTEM_POLICY, 'set UPSHIFT_TEST_SYSTEM_POLICY=1 to let it write under /etc');
  const [first, second] = [await packagesOf(7), await packagesOf(8)];
  let served = first;
  // Only Mozilla can sign a package.
  const prefs = { 'xpinstall.signatures.required': false };
  const browser = await ownBrowser(name, { profile: folderWith(), fetchesExtensions: true, prefs });
  browser.network.responders.add(({ url }, response) => {
    const file = url.startsWith(SERVER) && join(served.folder, url.slice(SERVER.length).split('?')[0]);
    if (!file || !existsSync(file)) return false;
    return response.setHeader('content-type', TYPES[file.slice(-3)] ?? 'application/json').end(readFileSync(file));
  });
  const version = () => browser.api((api) => api.runtime.getManifest().version);

  // The script is that of a host which only Upshift knows, so the browser alone is the control.
  const INTRANET = 'http://wiki.intranet.example.org/page';
  browser.serve(INTRANET, '<script src="http://cdn.test/a.js"></script>');
  browser.network.breakHttps('wiki.intranet.example.org', 'refused');
  expect(await browser.visit(INTRANET)).toContain('http://cdn.test/a.js');

  installPolicy(name, first.id);
  await restart(browser, first.id);
  await expect.poll(async () => (await browser.send('options')).levels).toEqual(['all', 'strict']);
  await browser.settle();
  expect([await version(), (await browser.send('options')).problems]).toEqual([first.version, []]);
  expect(await browser.api((api) => api.runtime.getContexts({})).then(JSON.stringify)).not.toContain('/welcome/');
  expect(await browser.visit(INTRANET)).toEqual([INTRANET, 'https://cdn.test/a.js']);
  await expect.poll(() => textOf(browser.console, 'main')).toContain('198.51.100.0/24');
  if (name === 'chromium') {
    const [extensions, allowlist, mode] = await policiesInForce(browser);
    expect(Object.keys(extensions).sort()).toEqual([BLOCKED, first.id]);
    expect([allowlist.sort(), mode]).toEqual([
      ['[*.]intranet.example.org', 'company.org', 'plain.test'],
      'force_enabled',
    ]);
  }

  await browser.send('exclude', { sites: ['plain.test'], until: 'always' });
  await browser.send('alwaysUpgrade', { host: 'mine.test' });
  const settings = await browser.send('exportSettings');
  // Chromium's own question would come first, were this host not in the company's list.
  browser.network.breakHttps('company.org', 'refused');
  expect(await browser.warningFor('http://company.org/')).toContain('Call the help desk');

  // The update waits for the open question, and so comes with the next start.
  served = second;
  await lookForUpdate(browser);
  await until('the download', () => browser.seen(`upshift-${second.version}`).length > 0);
  await until('the update to wait', () => browser.api((api) => api.alarms.get('update-when-unasked')));
  expect([await version(), (await browser.warnings()).length]).toEqual([first.version, 1]);
  await restart(browser, first.id);
  expect([await version(), await browser.send('exportSettings')]).toEqual([second.version, settings]);
  await browser.settle();
  expect(await browser.visit('http://mine.test/')).toEqual(['https://mine.test/']);
  expect(await browser.visit('http://plain.test/')).toEqual(['http://plain.test/']);
});
