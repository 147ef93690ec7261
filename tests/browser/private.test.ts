import { expect, it } from 'vitest';
import { addressOf, BROWSERS, textOf, until } from '../support/driver.js';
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
  await browser.begin('http://wild.test/', page);
  await until('the warning', () => textOf(page, '#headline'));
  expect(await textOf(page, 'main')).not.toContain('Always use HTTP');
  await browser.click(page, '#session');
  await expect.poll(() => addressOf(page)).toBe('http://wild.test/');
  expect(await browser.visit('http://a.wild.test/')).toEqual(['https://a.wild.test/']);
  expect((await browser.send('options')).exclusions).toEqual([]);

  await browser.send('exclude', { sites: ['plain.test'], until: 'always' }, options);
  await expect(browser.send('alwaysUpgrade', { host: 'secret.test' }, options)).rejects.toThrow('private window');
  // The one upgrade in the normal window marks when the counts have been written.
  await until('the counts', async () => (await stored()).stats);
  expect(await stored()).toEqual({ ...before, stats: expect.objectContaining({ total: 1 }) });
  expect((await browser.send('options')).stats.topSites).toEqual([['wild.test', 1]]);

  for (const tab of [page, options]) await tab.close();
  const [, later] = await browser.privateWindow();
  expect(await browser.visit('http://plain.test/', later)).toEqual(['https://plain.test/']);
});
