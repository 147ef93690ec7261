import { expect, it } from 'vitest';
import { channelFor } from '../../support/channel.js';
import { addressOf, textOf, until } from '../../support/driver.js';

export function bypassingTheWorker(browser) {
  /** Once the hook's pass has gone. */
  async function hardReload() {
    await browser.api(async (api) => {
      const passes = (await api.declarativeNetRequest.getSessionRules()).filter(({ condition }) => condition.urlFilter);
      await api.declarativeNetRequest.updateSessionRules({ removeRuleIds: passes.map(({ id }) => id) });
    });
    await browser.page.evaluate(() => (document.title = 'old'));
    const seen = await browser.watch(async () => {
      await browser.api((api, tabId) => api.tabs.reload(tabId, { bypassCache: true }), await browser.tabId());
      await until('the reload', async () => (await browser.page.title()) === 'Loopback');
    });
    return seen.map(({ url }) => url);
  }
  const subscribeToBloomList = async () => {
    const channel = await channelFor(browser);
    await channel.publish('bloom.test', '--bloom');
    await browser.send('addChannel', channel.input);
  };

  it('reloads a page that the hook has left plain, with every character in place', async () => {
    const url = "http://hooked.test/a/b'c/%7B?q=%27`{}&r=?#part";
    await browser.visit(url);
    expect(await hardReload()).toEqual([url.split('#')[0]]);
    expect(await addressOf(browser.page)).toBe(url);
  });

  it('upgrades on such a reload, and warns if that fails', async () => {
    await browser.send('setFlag', { flag: 'enabled', value: false });
    await browser.visit('http://hooked.test/a/a/');
    await browser.send('setFlag', { flag: 'enabled', value: true });
    browser.network.breakHttps('hooked.test', 'refused');
    await browser.api((api, tabId) => api.tabs.reload(tabId, { bypassCache: true }), await browser.tabId());
    expect(await browser.warning()).toContain('“Hooked”');
  });

  it.each(['none.test', '192.168.1.1'])('reloads a page on %s while a Bloom list is subscribed', async (host) => {
    await subscribeToBloomList();
    await browser.visit(`http://${host}/`);
    expect(await hardReload()).toEqual([`http://${host}/`]);
  });

  it.each(['sandbox="allow-scripts"', 'sandbox', 'credentialless'])('loads a frame with %s', async (attribute) => {
    await subscribeToBloomList();
    const frames = ['http://192.168.1.1/', 'http://hooked.test/a/b/', 'http://other.test/'];
    browser.serve('http://none.test/', frames.map((url) => `<iframe ${attribute} src="${url}"></iframe>`).join(''));
    expect((await browser.visit('http://none.test/')).sort()).toEqual([...frames, 'http://none.test/'].sort());
  });

  it('loads a window that a frame without scripts has opened', async () => {
    browser.serve('http://none.test/', '<iframe sandbox="allow-popups" src="http://other.test/"></iframe>');
    browser.serve('http://other.test/', '<a target="_blank" href="http://hooked.test/a/a/">Open</a>');
    await browser.visit('http://none.test/');
    await browser.page.frameLocator('iframe').locator('a').click();
    await expect.poll(() => browser.tabUrls()).toContain('https://hooked.test/twice/a/');
  });

  it.each(['http://mynas:5000/', 'http://myapp.local:3000/', 'http://m.other.test:3000/', 'http://10.0.0.1:81/'])(
    'leaves a link to %s untouched',
    async (url) => {
      await browser.send('saveRules', {
        text: String.raw`<ruleset name="R"><target host="m.example.*"/><rule from="^http://m\.example\.(\w+)/a" to="https://m.example.$1/b"/></ruleset>`,
      });
      await browser.visit('http://none.test/');
      const seen = await browser.watch(async () => {
        await browser.begin(url);
        await until('the page', async () => (await addressOf(browser.page)) === url && textOf(browser.page, '#loaded'));
      });
      expect(seen).toMatchObject([{ url, headers: { referer: 'http://none.test/' } }]);
    },
  );
}

export function withoutSiteAccess(browser) {
  it('shows that access is missing, with a button that asks for it', async () => {
    expect(await textOf(await browser.open('src/popup/index.html'), '#grant')).toBeUndefined();
    await browser.browser.revokeHosts();
    expect(await textOf(await browser.open('src/popup/index.html'), '#grant')).toBe('Allow access');
  });

  // Firefox lets an extension without access do nothing at all.
  it.runIf(browser.name === 'chromium')('lets no plaintext out in HTTPS-only mode', async () => {
    await browser.browser.revokeHosts();
    await browser.send('setLevel', { level: 'strict' });
    for (const url of ['http://swap.test/', 'http://hooked.test/a/a/', 'http://paths.test/old/a.html'])
      expect(await browser.visit(url)).toEqual([url.replace('http', 'https')]);
    expect(await browser.visit('http://router/')).toEqual(['http://router/']);
  });
}
