import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { GECKO_ID } from '../../scripts/build/manifests.js';
import { testKeys } from '../support/channel.js';
import { extensionId } from '../support/chromium.js';
import { BROWSERS, textOf } from '../support/driver.js';
import { folderWith } from '../support/files.js';
import { changedBuild, ownBrowser } from '../support/suites.js';

/** Gives the launch options under which the browser finds the policy. */
function installPolicy(name, build, data) {
  if (name === 'firefox') {
    return {
      home: folderWith({
        [`.mozilla/managed-storage/${GECKO_ID}.json`]: JSON.stringify({
          name: GECKO_ID,
          description: '',
          type: 'storage',
          data,
        }),
      }),
    };
  }
  // It names only this test's own copy of the extension.
  const id = extensionId(join(build, 'chrome'));
  const file = `/etc/chromium/policies/managed/upshift-test-${id}.json`;
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, JSON.stringify({ '3rdparty': { extensions: { [id]: data } } }));
  onTestFinished(() => rmSync(file));
  return {};
}

it.for(BROWSERS)("follows an administrator's settings and shows them as locked, in %s", async (name, { skip }) => {
  skip(
    name === 'chromium' && !process.env.UPSHIFT_TEST_SYSTEM_POLICY,
    'set UPSHIFT_TEST_SYSTEM_POLICY=1 to let it write under /etc',
  );
  const build = await changedBuild(() => ({}));
  const key = readFileSync((await testKeys()).publicFile, 'utf8');
  const data = {
    httpsOnly: true,
    siteList: false,
    allowExceptions: false,
    allowExclusions: false,
    exclusions: ['Plain.test', 'not a host'],
    channels: [{ name: 'news', url: 'https://news.channel.test/', key }],
  };
  const browser = await ownBrowser(name, { build, profile: folderWith(), ...installPolicy(name, build, data) });

  // Chromium takes some seconds to give the policy.
  await expect.poll(async () => (await browser.send('options')).level).toBe('strict');
  for (const host of ['none.test', 'plain.test']) await browser.visit(`http://${host}/page`);
  expect(browser.seen('.test/page')).toEqual(['https://none.test/page', 'http://plain.test/page']);
  await expect(browser.send('setLevel', { level: 'all' })).rejects.toThrow('locked');
  expect(await (await browser.popup()).evaluate(() => document.querySelector('#protect').disabled)).toBe(true);

  const page = await browser.advanced();
  expect(await page.evaluate(() => document.querySelector('#level-all').disabled)).toBe(true);
  expect(await textOf(page, '#exclusions')).toMatch(
    /^plain\.test\s+This name and its subdomains.* · Locked by your administrator\s*$/,
  );
  expect(await textOf(page, '#notices')).toContain('"not a host" is not a valid host name');
  expect(await textOf(page, '#channels')).not.toContain('Remove');

  browser.network.breakHttps('none.test', 'refused');
  expect(await browser.warningFor('http://none.test/')).toContain('Your administrator does not allow exceptions.');
  expect(await textOf(browser.page, '#ways')).toMatch(/^Go back\s+Try again\s*$/);
});
