import { setTimeout as pause } from 'node:timers/promises';
import { expect, it } from 'vitest';
import { addressOf, until } from '../../support/driver.js';

export function sleep(browser) {
  async function startsDuring(work) {
    const starts = await browser.browser.countStarts();
    await browser.browser.stopBackground();
    await work();
    await pause(1000);
    return starts();
  }
  const browseSecurely = async () => {
    for (let i = 0; i < 6; i++) {
      browser.serve(
        `https://site${i}.test/`,
        '<img src="https://cdn.test/"><iframe src="https://frame.test/"></iframe>',
      );
      const page = i % 5 ? browser.page : await browser.browser.newPage();
      expect(await browser.visit(`https://site${i}.test/`, page)).toHaveLength(3);
      if (page !== browser.page) await page.close();
    }
  };

  it('sleeps through HTTPS page loads, also if it was stopped just after an upgrade, and wakes for HTTP', async () => {
    await browser.visit('http://plain.test/');
    // A background that hears of the upgrade only at its next start rightly listens to HTTPS traffic again.
    await until('the upgrade', async () => (await browser.view()).page.verdict === 'upgraded');
    await pause(1000);
    // The browser may still hold the listeners of that moment, until the next start.
    await startsDuring(() => browser.visit('https://none.test/'));
    await browser.send('options');
    await pause(1000);
    expect(await startsDuring(browseSecurely)).toBe(0);
    await browser.send('options');
    expect(await startsDuring(() => browser.visit('http://plain.test/'))).toBe(1);
  });

  it.runIf(browser.name === 'chromium')(
    'sleeps through a secure redirect, so that Back comes from the cache',
    async () => {
      browser.serve('https://start.test/', (response) =>
        response
          .setHeader('cache-control', 'max-age=0')
          .end('<script>onpageshow = ({ persisted }) => (window.wasCached = persisted)</script>'),
      );
      browser.serve('https://short.test/', (response) =>
        response.writeHead(302, { location: 'https://end.test/' }).end(),
      );
      // A start takes over the listeners that earlier tests have left with the browser.
      await browser.browser.stopBackground();
      await browser.send('options');
      await pause(1000);
      const starts = await startsDuring(async () => {
        await browser.visit('https://start.test/');
        await browser.begin('https://short.test/');
        await browser.arrivesAt('https://end.test/');
        await pause(500);
        await browser.leaveBy(() => history.back());
        await browser.arrivesAt('https://start.test/');
      });
      expect([starts, await browser.page.evaluate(() => window.wasCached)]).toEqual([0, true]);
    },
  );

  it("wakes to mark an excluded site's secure page, and for no other", async () => {
    await browser.send('exclude', { sites: ['none.test'], until: 'always' });
    // Firefox learns of the filter at the next start.
    await browser.browser.stopBackground();
    await browser.send('options');
    await pause(1000);
    expect(await startsDuring(() => browser.visit('https://other.test/'))).toBe(0);
    await browser.visit('https://www.none.test/');
    const tabId = await browser.tabId();
    await expect
      .poll(() => browser.api((api, id) => api.action.getTitle({ tabId: id }), tabId))
      .toBe('Upshift is off for this site');
    await browser.visit('https://other.test/');
    await expect.poll(() => browser.api((api, id) => api.action.getTitle({ tabId: id }), tabId)).toBe('Upshift is on');
  });

  it('counts and credits a page that woke it, and leaves no badge on the next', async () => {
    await browser.browser.stopBackground();
    await browser.visit('http://plain.test/');
    const tabId = await browser.tabId();
    const badge = () => browser.api((api, id) => api.action.getBadgeText({ tabId: id }), tabId);
    await expect.poll(badge).toBe('1');
    await pause(1000);
    await browser.browser.stopBackground();
    await browser.visit('https://none.test/');
    expect([await badge(), await addressOf(browser.page)]).toEqual(['', 'https://none.test/']);
    expect(await browser.send('popup', { tabId })).toMatchObject({ tabCount: 0, page: { verdict: 'secure' } });
  });
}
