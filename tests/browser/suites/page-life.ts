import { setTimeout as pause } from 'node:timers/promises';
import { expect, it } from 'vitest';
import { textOf, until } from '../../support/driver.js';

export function pageLife(browser) {
  const popupFor = async () => browser.send('popup', { tabId: await browser.tabId() });

  it("lets a site's own service worker answer an upgraded load while the site is down", async () => {
    const worker = `oninstall = () => skipWaiting();
        onfetch = (event) => event.respondWith(new Response('<p id="offline">Offline', { headers: { 'content-type': 'text/html' } }));`;
    browser.serve('https://app.wild.test/worker.js', (response) =>
      response.setHeader('content-type', 'text/javascript').end(worker),
    );
    await browser.visit('https://app.wild.test/');
    await browser.page.evaluate(() =>
      navigator.serviceWorker
        .register('/worker.js')
        .then(() => navigator.serviceWorker.ready)
        .then(() => 1),
    );
    await browser.visit('http://none.test/');
    browser.network.breakHttps('app.wild.test', 'refused');
    await browser.begin('http://app.wild.test/inbox');
    await expect.poll(() => textOf(browser.page, '#offline')).toBe('Offline');
    await expect.poll(popupFor).toMatchObject({ tabCount: 1, page: { verdict: 'upgraded' } });
  });

  if (browser.name === 'firefox') {
    it('upgrades a tab that is restored', async () => {
      await browser.send('setFlag', { flag: 'enabled', value: false });
      await browser.visit('http://plain.test/restored');
      await browser.page.bringToFront();
      await browser.send('setFlag', { flag: 'enabled', value: true });
      await browser.browser.stopBackground();
      const seen = await browser.watch(async () => {
        await browser.browser.privileged('SessionStore.duplicateTab(window, gBrowser.selectedTab);');
        await expect.poll(() => browser.tabUrls()).toContain('https://plain.test/restored');
      });
      expect(seen.map(({ url }) => url).filter((url) => url.includes('plain.test'))).toEqual([
        'https://plain.test/restored',
      ]);
    });
    return;
  }

  const prerender = async (url) => {
    browser.serve(
      'https://plain.test/start',
      `<script type="speculationrules">{"prerender": [{"urls": ["${url}"]}]}</script><a href="${url}">On</a>`,
    );
    await browser.visit('https://plain.test/start');
    await until('the prerender', () =>
      browser.network.seen.some((seen) => seen.url === url && seen.headers['sec-purpose']),
    );
    await pause(1500);
  };

  it('leaves the tab alone when a prerender is upgraded and fails', async () => {
    browser.serve('https://plain.test/ahead', (response) =>
      response.writeHead(302, { location: 'http://www.plain.test/' }).end(),
    );
    browser.network.breakHttps('www.plain.test', 'refused');
    await prerender('https://plain.test/ahead');
    expect(await popupFor()).toMatchObject({
      tabCount: 0,
      page: { verdict: 'secure', host: 'plain.test' },
    });
    await browser.page.click('a');
    expect(await browser.warning()).toContain('www.plain.test did not answer');
  });

  it('ends a prerendered link on the upgraded page, with no plaintext', async () => {
    browser.serve('https://plain.test/next', (response) =>
      response.writeHead(302, { location: 'http://plain.test/target' }).end(),
    );
    await prerender('https://plain.test/next');
    await browser.page.click('a', { noWaitAfter: true });
    await expect.poll(() => browser.tabUrls()).toContain('https://plain.test/target');
    expect(browser.network.seen.filter(({ url }) => url === 'http://plain.test/target')).toEqual([]);
  });
}

export function excludedSites(browser) {
  it('has its workers left alone, also in a frame from another site', async () => {
    const start = (url) =>
      `<script>new Worker(URL.createObjectURL(new Blob(["fetch('${url}', { mode: 'no-cors' })"])))</script>`;
    browser.serve('http://none.test/', `${start('http://cdn.test/own')}<iframe src="http://other.test/"></iframe>`);
    browser.serve('http://other.test/', start('http://cdn.test/framed'));
    await browser.send('exclude', { sites: ['none.test'], until: 'always' });
    await browser.visit('http://none.test/');
    const seen = () =>
      browser.network.seen
        .map(({ url }) => url)
        .filter((url) => url.includes('cdn.test'))
        .sort();
    await expect.poll(seen).toEqual(['http://cdn.test/framed', 'http://cdn.test/own']);
  });
}
