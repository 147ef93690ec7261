import { expect, it } from 'vitest';
import { addressOf, BROWSERS, until } from '../support/driver.js';
import { builtWith, TEST_RULES } from '../support/files.js';
import { ownBrowser } from '../support/suites.js';

it.each(BROWSERS)('protects a private window and stores nothing from it, in %s', async (name) => {
  const browser = await ownBrowser(name, { build: await builtWith(TEST_RULES) });
  await browser.browser.allowPrivate();
  await browser.connect();
  const stored = () => browser.api((api) => api.storage.local.get());
  const before = await stored();
  const [options, page] = await browser.privateWindow();

  expect(await browser.visit('http://plain.test/', page)).toEqual(['https://plain.test/']);
  expect(await browser.visit('http://hooked.test/a/a/', page)).toEqual(['https://hooked.test/twice/a/']);
  expect(await browser.visit('http://hooked.test/a/b/', page)).toEqual(['http://hooked.test/a/b/']);

  browser.network.breakHttps('wild.test', 'refused');
  expect(await browser.warningFor('http://wild.test/', page)).not.toContain('30 days');
  await browser.click(page, '#tab');
  await expect.poll(() => addressOf(page)).toBe('http://wild.test/');
  expect(await browser.visit('http://a.wild.test/')).toEqual(['https://a.wild.test/']);
  expect((await browser.send('options')).exceptions).toEqual([]);
  await expect(browser.send('addException', { host: 'secret.test', until: 'days' }, options)).rejects.toThrow(
    'private window',
  );

  await browser.send('exclude', { sites: ['plain.test'], until: 'always' }, options);
  expect(await browser.visit('http://plain.test/', page)).toEqual(['http://plain.test/']);
  await expect(browser.send('alwaysUpgrade', { host: 'secret.test' }, options)).rejects.toThrow('private window');
  // The one upgrade in the normal window marks when the counts have been written.
  await until('the counts', async () => (await stored()).stats);
  expect(await stored()).toEqual({ ...before, stats: expect.objectContaining({ total: 1 }) });
  expect((await browser.send('options')).stats.topSites).toEqual([['wild.test', 1]]);

  for (const tab of [page, options]) await tab.close();
  if (name === 'firefox')
    await expect
      .poll(() => browser.api(async (api) => JSON.stringify(await api.storage.session.get())))
      .not.toMatch(/plain\.test|hooked/);
  const [, later] = await browser.privateWindow();
  expect(await browser.visit('http://plain.test/', later)).toEqual(['https://plain.test/']);
});
