import { expect, it } from 'vitest';
import { addressOf, until } from '../../support/driver.js';

const COMMAND = { command: 'setFlag', input: { flag: 'enabled', value: false }, isPrivate: false };
export const CONTENT_SCRIPT = `chrome.runtime.sendMessage(${JSON.stringify(COMMAND)}).catch(() => {}).then((reply) => (document.title = 'reply: ' + reply))`;

export function contentScripts(browser) {
  it('can send no command, and nor can its page', async () => {
    await browser.visit('http://scripted.test/');
    await expect.poll(() => browser.page.title()).toBe('reply: undefined');
    expect(await browser.page.evaluate(() => typeof (globalThis.browser ?? globalThis.chrome)?.runtime)).toBe(
      'undefined',
    );
    expect(await browser.visit('http://plain.test/')).toEqual(['https://plain.test/']);
  });
}

export function theHook(browser) {
  const openFromPage = async (url) => {
    await browser.visit('http://intranet/');
    const seen = await browser.watch(async () => {
      await browser.begin((await browser.api((api) => api.runtime.getURL('src/hook/index.html'))) + `?${url}`);
      await until('the navigation', async () => (await addressOf(browser.page)) !== 'http://intranet/');
    });
    return seen.map((request) => request.url);
  };

  it('has one address, as some versions of Chrome drop the query of a redirect to a changing one', async () => {
    expect(await browser.api((api) => api.runtime.getURL('src/hook/index.html'))).toBe(
      `${browser.browser.origin}src/hook/index.html`,
    );
  });

  it('allows a page nothing that the policy would not', async () => {
    expect(await openFromPage('http://plain.test/')).toEqual(['https://plain.test/']);
    await browser.send('setLevel', { level: 'strict' });
    expect(await openFromPage('http://hooked.test/a/b/')).toEqual(['https://hooked.test/a/b/']);
  });

  it.each(['https://plain.test/', 'javascript:alert(1)', 'file:///etc/passwd', 'http://'])(
    'refuses %s',
    async (url) => {
      expect(await openFromPage(url)).toEqual([]);
      expect(await addressOf(browser.page)).toBe('chrome-error://chromewebdata/');
    },
  );

  it.each([1, 300])('does not let a * in a cleared URL clear others, with a query of %i characters', async (length) => {
    const query = 'q'.repeat(length);
    expect(await openFromPage(`http://hooked.test/*?${query}`)).toEqual([
      `http://hooked.test/${length > 1 ? '%2A' : '*'}?${query}`,
    ]);
    expect(await browser.visit(`http://hooked.test/a/a/?${query}`)).toEqual([`https://hooked.test/twice/a/?${query}`]);
  });
}
