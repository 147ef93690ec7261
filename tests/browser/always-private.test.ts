import { expect, it } from 'vitest';
import { Driver } from '../support/driver.js';
import { builtWith, TEST_RULES } from '../support/files.js';

it('saves what is changed on the options page, and nothing else, where Firefox never remembers history', async ({
  onTestFinished,
}) => {
  const prefs = { 'browser.privatebrowsing.autostart': true };
  const browser = await new Driver('firefox').start({
    build: await builtWith(TEST_RULES),
    prefs,
    isAlwaysPrivate: true,
  });
  onTestFinished(() => browser.close());
  await browser.send('setFlag', { flag: 'crossSite', value: true });
  await browser.send('exclude', { sites: ['wild.test'], until: 'always' });
  await browser.send('exclude', { sites: ['plain.test'], until: 'always' }, await browser.open('src/popup/index.html'));
  expect(await browser.visit('http://moved.test/')).toEqual(['https://elsewhere.test/']);
  expect(await browser.visit('http://plain.test/')).toEqual(['http://plain.test/']);
  expect((await browser.api((api) => api.storage.local.get())).settings).toMatchObject({
    crossSite: true,
    allowances: [{ host: 'wild.test' }],
  });
});
