import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { addressOf, BROWSERS, until } from '../support/driver.js';
import { changedBuild, inBrowsers, ownBrowser } from '../support/suites.js';

it.each(BROWSERS)('takes no command from a web page, even through a content script, in %s', async (name) => {
  const build = await changedBuild((_, folder) => {
    const command = { command: 'setFlag', input: { flag: 'enabled', value: false }, isPrivate: false };
    const script = `chrome.runtime.sendMessage(${JSON.stringify(command)}).catch(() => {}).then((reply) => (document.title = 'reply: ' + reply))`;
    writeFileSync(join(folder, 'content.js'), script);
    return { content_scripts: [{ matches: ['http://none.test/*'], js: ['content.js'] }] };
  });
  const browser = await ownBrowser(name, { build });
  await browser.visit('http://none.test/');
  await expect.poll(() => browser.page.title()).toBe('reply: undefined');
  expect(await browser.page.evaluate(() => typeof (globalThis.browser ?? globalThis.chrome)?.runtime)).toBe(
    'undefined',
  );
  expect(await browser.visit('http://plain.test/')).toEqual(['https://plain.test/']);
});

inBrowsers(
  'the hook',
  (browser) => {
    const openFromPage = async (url) => {
      await browser.visit('http://intranet/');
      const seen = await browser.watch(async () => {
        // The address that pages may open changes with each session.
        await browser.begin((await browser.api((api) => api.runtime.getURL('src/hook/index.html'))) + `?${url}`);
        await until('the navigation', async () => (await addressOf(browser.page)) !== 'http://intranet/');
      });
      return seen.map((request) => request.url);
    };

    it('allows a page nothing that the policy would not', async () => {
      expect(await openFromPage('http://plain.test/')).toEqual(['https://plain.test/']);
      await browser.send('setFlag', { flag: 'httpsOnly', value: true });
      expect(await openFromPage('http://hooked.test/a/b/')).toEqual(['https://hooked.test/a/b/']);
    });

    it.each(['https://plain.test/', 'javascript:alert(1)', 'file:///etc/passwd', 'http://'])(
      'refuses %s',
      async (url) => {
        expect(await openFromPage(url)).toEqual([]);
        expect(await addressOf(browser.page)).toBe('chrome-error://chromewebdata/');
      },
    );

    it.each([1, 300])(
      'does not let a * in a cleared URL clear others, with a query of %i characters',
      async (length) => {
        const query = 'q'.repeat(length);
        expect(await openFromPage(`http://hooked.test/*?${query}`)).toEqual([
          `http://hooked.test/${length > 1 ? '%2A' : '*'}?${query}`,
        ]);
        expect(await browser.visit(`http://hooked.test/a/a/?${query}`)).toEqual([
          `https://hooked.test/twice/a/?${query}`,
        ]);
      },
    );
  },
  { browsers: ['chromium'] },
);
