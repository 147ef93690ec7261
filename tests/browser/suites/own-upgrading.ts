import { expect, it } from 'vitest';
import { addressOf, until } from '../../support/driver.js';

// These browsers do not upgrade the reserved name `.test` by themselves.
const RULES = String.raw`<ruleset name="Mine"><target host="example.org"/><target host="example.net"/><target host="old.example.com"/>
  <rule from="^http://example\.org/(\w+)/\1/" to="https://www.example.org/$1/"/>
  <rule from="^http://old\.example\.com/" to="https://new.example.com/"/>
  <rule from="^http://example\.net/" to="https://example.net/"/></ruleset>`;

export function ownUpgrading(browser, asks = false) {
  const arrivesAt = (url) => expect.poll(() => addressOf(browser.page)).toBe(url);
  const plaintextTo = (url) => browser.network.seen.filter((seen) => seen.url === url);
  /** It comes before Upshift sees the request, in a dialog that no driver can answer. */
  const expectOwnQuestion = async (url) => {
    await arrivesAt('chrome-error://chromewebdata/');
    expect([await browser.tabUrls(), plaintextTo(url)]).toEqual([expect.arrayContaining([url]), []]);
  };
  const addRules = () => browser.send('saveRules', { text: RULES });

  it('has that upgrading on, and does not count it', async () => {
    await browser.send('setLevel', { level: 'known' });
    await browser.send('resetStats');
    await browser.begin('http://example.com/');
    await arrivesAt('https://example.com/');
    expect((await browser.send('options')).stats.total).toBe(0);
  });

  it('warns instead of falling back to plaintext', async () => {
    await addRules();
    browser.network.breakHttps('example.net', 'refused');
    await browser.begin('http://example.net/down');
    if (asks) return expectOwnQuestion('http://example.net/down');
    expect(await browser.warning()).toContain('“Mine”');
    expect(plaintextTo('http://example.net/down')).toEqual([]);
    await browser.click(browser.page, '#tab');
    await arrivesAt('http://example.net/down');
  });

  it.each([
    ['http://example.org/a/a/', 'https://www.example.org/a/'],
    ['http://old.example.com/a', 'https://new.example.com/a'],
  ])("ends %s on the rule's answer when only that has HTTPS", async (url, answer) => {
    await addRules();
    browser.network.breakHttps(new URL(url).host, 'refused');
    await browser.browser.stopBackground();
    await browser.begin(url);
    await arrivesAt(answer);
    expect(plaintextTo(url)).toEqual([]);
  });

  it('upgrades what the browser does not: a POST, and the parts of a plain page', async () => {
    await addRules();
    browser.serve(
      'http://none.test/',
      '<img src="http://example.net/image"><form method="post" action="http://example.net/post"></form>',
    );
    const seen = await browser.watch(async () => {
      await browser.goto('http://none.test/');
      await browser.leaveBy(() => document.forms[0].submit());
      await arrivesAt('https://example.net/post');
    });
    expect(seen.map(({ method, url }) => `${method} ${url}`).slice(1)).toEqual([
      'GET https://example.net/image',
      'POST https://example.net/post',
    ]);
  });

  // Chromium shows an error page of its own for it, under the `https:` address.
  if (browser.name === 'chromium') {
    it('does not call the error page for a 404 with no body secure', async () => {
      browser.serve('https://example.com/gone', (response) => response.writeHead(404).end());
      await browser.visit('https://none.test/');
      const tabId = await browser.tabId();
      await browser.begin('http://example.com/gone');
      await arrivesAt('chrome-error://chromewebdata/');
      await expect.poll(async () => (await browser.send('popup', { tabId })).page.verdict).toBe('error');
    });
  }

  // The browser has never fallen back on this host, so it upgrades each round before Upshift can.
  it("stops a script's loop, and then really uses HTTP", async () => {
    browser.serve('https://listed.org/script', '<script>location.replace("http://listed.org/script")</script>');
    await browser.begin('http://listed.org/script');
    expect(await browser.warning()).toContain('keeps going back to HTTP');
    expect(plaintextTo('http://listed.org/script')).toEqual([]);
    await browser.click(browser.page, '#tab');
    await (asks ? expectOwnQuestion('http://listed.org/script') : arrivesAt('http://listed.org/script'));
  });

  it('keeps a page and its count through Back and Forward in the page cache', async () => {
    // Chromium empties that cache when a listener or a rule goes, as those of earlier tests would at some moment.
    await browser.browser.stopBackground();
    await browser.settle();
    // It also does when one comes. An HTTP page adds those that the later pages would add while the cache is in use.
    await browser.visit('http://none.test/first');
    await expect.poll(() => browser.view()).toMatchObject({ page: { reasonAtLoad: 'local' } });
    const page = `<script>onpageshow = ({ persisted }) => (window.wasCached = persisted)</script>`;
    for (const url of ['https://plain.test/kept', 'http://none.test/kept'])
      browser.serve(url, (response) =>
        response
          .setHeader('cache-control', 'max-age=0')
          .end(page + (url.includes('none') ? '<img src="http://cdn.test/">' : '')),
      );
    await browser.visit('http://plain.test/kept');
    const tabId = await browser.tabId();
    const view = () => browser.send('popup', { tabId });
    await expect.poll(view).toMatchObject({ page: { verdict: 'upgraded' } });
    await browser.begin('http://none.test/kept');
    await expect.poll(view).toMatchObject({ page: { upgraded: [{ host: 'cdn.test', count: 1 }] } });
    // The count rises before the image's request arrives.
    await browser.page.waitForFunction(() => document.readyState === 'complete');
    const seen = await browser.watch(async () => {
      await browser.leaveBy(() => history.back());
      await expect.poll(view).toMatchObject({ tabCount: 1, page: { verdict: 'upgraded', host: 'plain.test' } });
      await browser.api((api, id) => api.tabs.goForward(id), tabId);
      await expect
        .poll(view)
        .toMatchObject({ tabCount: 1, page: { verdict: 'insecure', upgraded: [{ host: 'cdn.test', count: 1 }] } });
    });
    expect([seen, await browser.page.evaluate(() => window.wasCached)]).toEqual([[], true]);
    await until(
      'the badge',
      async () => (await browser.api((api, id) => api.action.getBadgeText({ tabId: id }), tabId)) === '1',
    );
  });
}
