import { expect, it } from 'vitest';
import { addressOf, textOf } from '../../support/driver.js';
import { pageWith, serveFiles, STYLE } from '../../support/old-page.js';

const SPY = `<script>var hasRepair = false; onload = () => (hasRepair = !String(fetch).includes('fetch'))</script>`;

export function restart(browser) {
  it("keeps settings, forgets the session's, and restores a page that the hook left plain and a warning", async () => {
    await browser.send('exclude', { sites: ['wild.test', 'excluded.org'], until: 'always' });
    await browser.send('exclude', { sites: ['cdn.test'], until: 'session' });
    await browser.send('alwaysUpgrade', { host: 'mine.test' });
    await browser.visit('http://hooked.test/a/b/', await browser.browser.newPage());
    browser.network.breakHttps('plain.test', 'refused');
    await browser.warningFor('http://plain.test/');
    await browser.restart();

    // Firefox's driver installs the add-on anew, which ends its pages, and returns before it has started.
    if (browser.name === 'firefox') await browser.connect();
    expect(await browser.visit('http://hooked.test/a/a/')).toEqual(['https://hooked.test/twice/a/']);
    expect(await browser.visit('http://wild.test/')).toEqual(['http://wild.test/']);
    expect(await browser.visit('http://cdn.test/')).toEqual(['https://cdn.test/']);
    expect(await browser.visit('http://mine.test/')).toEqual(['https://mine.test/']);
    serveFiles(browser.network);
    for (const host of ['aged.org', 'excluded.org']) browser.serve(`https://${host}/`, pageWith(STYLE + SPY));
    await browser.visit('https://aged.org/');
    await expect.poll(() => browser.seen('styles.org')).toEqual(['https://styles.org/a.css']);
    await browser.visit('https://excluded.org/');
    expect(await browser.page.evaluate('hasRepair')).toBe(false);
    if (browser.name === 'firefox') return;

    const shown = async () => {
      const pages = await browser.browser.pages();
      for (const page of pages) await page.bringToFront();
      const describe = async (page) =>
        `${(await addressOf(page)).split('?')[0]} ${await textOf(page, '#loaded, #headline')}`;
      return Promise.all(pages.map(describe));
    };
    const restored = [
      'http://hooked.test/a/b/ Loopback',
      expect.stringMatching(/warning.* plain\.test did not answer/),
    ];
    await expect.poll(shown).toEqual(expect.arrayContaining(restored));
    await browser.connect();
  });
}
