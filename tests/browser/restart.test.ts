import { expect, it } from 'vitest';
import { BROWSERS } from '../support/driver.js';
import { builtWith, folderWith, TEST_RULES } from '../support/files.js';
import { ownBrowser } from '../support/suites.js';

it.each(BROWSERS)("keeps settings through a restart, and forgets the session's exceptions, in %s", async (name) => {
  const prefs = {
    'extensions.webextensions.keepStorageOnUninstall': true,
    'extensions.webextensions.keepUuidOnUninstall': true,
  };
  const browser = await ownBrowser(name, { build: await builtWith(TEST_RULES), profile: folderWith(), prefs });
  await browser.send('exclude', { sites: ['wild.test'], until: 'always' });
  await browser.send('exclude', { sites: ['plain.test'], until: 'session' });
  await browser.send('alwaysUpgrade', { host: 'mine.test' });
  await browser.restart();
  // Firefox's driver installs the add-on anew, and returns before that has started.
  if (name === 'firefox') await browser.connect();
  expect(await browser.visit('http://hooked.test/a/a/')).toEqual(['https://hooked.test/twice/a/']);
  expect(await browser.visit('http://wild.test/')).toEqual(['http://wild.test/']);
  expect(await browser.visit('http://plain.test/')).toEqual(['https://plain.test/']);
  expect(await browser.visit('http://mine.test/')).toEqual(['https://mine.test/']);
});
