import { setTimeout as pause } from 'node:timers/promises';
import { expect, it } from 'vitest';
import { addressOf, textOf, until } from '../../support/driver.js';

const WAYS = {
  redirects: (response) => response.writeHead(302, { location: 'http://login.test/' }).end(),
  'answers-511': (response) => response.writeHead(511).end('Sign in'),
  'answers-200': (response) => response.setHeader('cache-control', 'no-store').end('Sign in'),
};

export function signInPages(browser) {
  const cases = Object.keys(WAYS).flatMap((way) => [
    [way, 'known', 0],
    [way, 'unknown', 1],
  ]);

  it.each(cases)(
    'behind one that %s, a site that is %s gets at most %i plain pages after the sign-in',
    async (way, kind, most) => {
      const host = `${kind}-${way}.org`;
      if (kind === 'known') await browser.send('alwaysUpgrade', { host });
      let isSignedIn = false;
      browser.network.breakHttps(host, 'refused');
      browser.network.responders.add(
        ({ url }, response) => !isSignedIn && url.startsWith(`http://${host}/`) && (WAYS[way](response), true),
      );
      const showsSignIn = () => browser.arrivesAt(way === 'redirects' ? 'http://login.test/' : `http://${host}/a`);
      await browser.follow(`http://${host}/a`);
      await browser.warning();
      await browser.click(browser.page, kind === 'known' ? '#days' : '#continue');
      await showsSignIn();
      await browser.follow(`http://${host}/a`);
      await showsSignIn();
      await pause(500);

      isSignedIn = true;
      browser.network.faults.clear();
      browser.network.seen.length = 0;
      for (const path of ['b', 'c', 'd']) {
        await browser.follow(`http://${host}/${path}`);
        await until('the page', async () => (await addressOf(browser.page)).endsWith(`${host}/${path}`));
        await expect.poll(() => browser.allowances()).toEqual([]);
      }
      expect(browser.seen(`http://${host}/`).length).toBeLessThanOrEqual(most);
      expect(await addressOf(browser.page)).toBe(`https://${host}/d`);
    },
  );

  it('is called one, if "Connect to the Wi-Fi" leads to it', async () => {
    browser.network.breakHttps('wifi.hotel.org', 'refused');
    browser.serve('http://neverssl.com/', (response) =>
      response.writeHead(302, { location: 'http://wifi.hotel.org/' }).end(),
    );
    await browser.follow('http://neverssl.com/');
    const text = await browser.warning();
    expect([text, text.includes('Connect to the Wi-Fi')]).toEqual([
      expect.stringContaining("this network's sign-in page"),
      false,
    ]);
    expect(await textOf(browser.page, '#http-ways')).toBe('Open the sign-in page');
    await browser.click(browser.page, '#tab');
    await browser.arrivesAt('http://wifi.hotel.org/');
  });
}

export function leavingTheQuestion(browser) {
  it('reaches the site after a double click', async () => {
    browser.network.breakHttps('twice.org', 'refused');
    await browser.follow('http://twice.org/a');
    await browser.warning();
    const centre = await until('the button', () =>
      browser.page.evaluate(() => {
        const { x, y } = document.querySelector('#continue:enabled').getBoundingClientRect();
        return [x + 10, y + 10];
      }),
    );
    await browser.page.mouse.click(...centre, { clickCount: 2, count: 2 });
    await browser.arrivesAt('http://twice.org/a');
    await pause(1500);
    expect(await addressOf(browser.page)).toBe('http://twice.org/a');
  });

  it('closes a tab that has no page to go back to, also if the browser has forgotten its opener', async () => {
    browser.network.breakHttps('middle.org', 'refused');
    const { id } = await browser.api((api) => api.tabs.create({ url: 'http://middle.org/' }));
    await browser.clickAway(await browser.pageWith('main:not([hidden]) #continue'), '#back');
    await expect
      .poll(() => browser.api(async (api) => (await api.tabs.query({})).map((tab) => tab.id)))
      .not.toContain(id);
  });

  it.runIf(browser.name === 'chromium')('goes back to the link in a tab that was restored', async () => {
    browser.network.breakHttps('restored.org', 'refused');
    const start = await browser.follow('http://restored.org/');
    await browser.warning();
    // A copy of a tab gets its history in the way that a restored one does.
    const [{ tabId }] = await browser.warnings();
    await browser.api((api, id) => api.tabs.duplicate(id).then(() => api.tabs.remove(id)), tabId);
    const question = await browser.pageWith('main:not([hidden]) #continue');
    await browser.click(question, '#back');
    await browser.arrivesAt(start, question);
  });
}
