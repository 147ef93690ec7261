import { setTimeout as pause } from 'node:timers/promises';
import { expect, it } from 'vitest';
import { addressOf, textOf, unfolded, until } from '../../support/driver.js';

const warningFor = (browser, url) => browser.warningFor(url);
const arrivesAt = (browser, url) => expect.poll(() => addressOf(browser.page)).toBe(url);
const plaintextTo = (browser, url) => browser.network.seen.filter((seen) => seen.url === url);

export function warningPage(browser) {
  it('explains a site that lost its HTTPS, names the ruleset, and does not fall back', async () => {
    browser.network.breakHttps('plain.test', 'refused');
    const text = await warningFor(browser, 'http://plain.test/gone');
    expect(text).toContain('plain.test did not answer over HTTPS');
    expect(text).toContain('The ruleset “Plain”');
    expect(plaintextTo(browser, 'http://plain.test/gone')).toEqual([]);
  });

  it('explains a TLS error behind the hook, with the background asleep', async () => {
    browser.network.breakHttps('hooked.test', 'not-tls');
    await browser.browser.stopBackground();
    expect(await warningFor(browser, 'http://hooked.test/a/a/')).toMatch(
      /could not set up a secure connection[^]*“Hooked”/,
    );
  });

  it("explains an untrusted certificate, with a way to the browser's own page", async () => {
    browser.network.breakHttps('plain.test', 'bad-certificate');
    expect(await warningFor(browser, 'http://plain.test/')).toContain('plain.test could not prove who it is');
    await browser.click(browser.page, '#certificate');
    // Chromium may hold its page back for seconds, while it looks for a Wi-Fi sign-in. Ours stays until then.
    await expect.poll(() => browser.warnings()).toEqual([]);
    await pause(1000);
    expect(await browser.tabUrls()).toContain('https://plain.test/');
    expect([await browser.warnings(), plaintextTo(browser, 'http://plain.test/')]).toEqual([[], []]);
  });

  it('has no password in its address, and still uses it to try again', async () => {
    browser.network.breakHttps('plain.test', 'refused');
    await warningFor(browser, 'http://bob:secret@plain.test/');
    expect(
      (await addressOf(browser.page)) + JSON.stringify(await browser.api((api) => api.storage.session.get())),
    ).not.toContain('secret');
    browser.network.faults.clear();
    browser.serve('https://plain.test/', (response, { headers }) =>
      response.writeHead(headers.authorization ? 200 : 401, { 'www-authenticate': 'Basic realm="a"' }).end('a'),
    );
    await browser.click(browser.page, '#retry');
    await expect
      .poll(() => browser.network.seen.map(({ headers }) => headers.authorization))
      .toContain(`Basic ${btoa('bob:secret')}`);
  });

  it('names HTTPS-only mode where that is the cause', async () => {
    await browser.send('setLevel', { level: 'strict' });
    browser.network.breakHttps('none.test', 'refused');
    expect(await warningFor(browser, 'http://none.test/')).toContain('The level “Strict”');
  });

  it("stops a server's loop, and offers HTTP for this tab and this host alone", async () => {
    browser.serve('https://www.plain.test/loop', (response) =>
      response.writeHead(302, { location: 'http://www.plain.test/loop' }).end(),
    );
    expect(await warningFor(browser, 'http://www.plain.test/loop')).toMatch(/keeps going back to HTTP[^]*“Plain”/);
    await browser.click(browser.page, '#tab');
    await arrivesAt(browser, 'http://www.plain.test/loop');
    await expect
      .poll(() => browser.allowances())
      .toMatchObject([{ host: 'www.plain.test', reach: 'host', lifetime: { kind: 'tab' } }]);
    expect(await browser.loadScript('http://www.plain.test/own')).toEqual(['http://www.plain.test/own']);
    // The twin is known to have HTTPS too.
    expect(await browser.loadScript('http://plain.test/twin')).toEqual(['https://plain.test/twin']);
    expect(await browser.loadScript('http://cdn.test/')).toEqual(['https://cdn.test/']);
    expect(await browser.visit('http://www.plain.test/', await browser.browser.newPage())).toEqual([
      'https://www.plain.test/',
    ]);
    await browser.page.close();
    await expect.poll(async () => (await browser.send('options')).allowances).toEqual([]);
  });

  it('explains a failed upgrade that a redirect led to', async () => {
    browser.serve('https://none.test/link', (response) =>
      response.writeHead(301, { location: 'http://swap.test/' }).end(),
    );
    for (const host of ['secure.swap.test', 'swap.test']) browser.network.breakHttps(host, 'refused');
    expect(await warningFor(browser, 'https://none.test/link')).toMatch(/swap\.test did not answer[^]*“Swap”/);
  });

  it("stops a server's loop whose address keeps changing", async () => {
    browser.network.responders.add(
      ({ url }, response) =>
        url.startsWith('https://plain.test/n') &&
        response.writeHead(302, { location: `${url.replace('https', 'http')}n` }).end(),
    );
    expect(await warningFor(browser, 'http://plain.test/n')).toContain('keeps going back to HTTP');
  });

  it("stops a script's loop, and offers HTTP for 30 days", async () => {
    browser.serve('https://plain.test/script', '<script>location.replace("http://plain.test/script")</script>');
    expect(await warningFor(browser, 'http://plain.test/script')).toMatch(/keeps going back to HTTP[^]*“Plain”/);
    await browser.click(browser.page, '#days');
    await arrivesAt(browser, 'http://plain.test/script');
    const { host, lifetime } = await until('the allowance', async () => (await browser.allowances())[0]);
    const daysLeft = Math.ceil((Date.parse(lifetime.lastDay) - Date.now()) / 864e5);
    expect([host, daysLeft]).toEqual(['plain.test', 30]);
  });

  it('goes back to the page with the link, also after another try', async () => {
    browser.network.breakHttps('plain.test', 'refused');
    const start = await browser.follow('http://plain.test/');
    await browser.warning();
    await browser.warningAfter('#retry');
    await browser.click(browser.page, '#back');
    await arrivesAt(browser, start);
  });

  it.each([
    ['#retry', 'https://plain.test/'],
    // Firefox's own try of HTTPS, which `.test` does not get, can leave the warning in the history.
    ['#tab', 'http://www.shop.org/'],
  ])('is left out of the history once %s has loaded the page', async (button, address) => {
    const { host } = new URL(address);
    browser.network.breakHttps(host, 'refused');
    const start = await browser.follow(`http://${host}/`);
    await browser.warning();
    if (button === '#retry') browser.network.faults.clear();
    await browser.click(browser.page, button);
    await browser.arrivesAt(address);
    await browser.api((api, tabId) => api.tabs.goBack(tabId), await browser.tabId());
    await arrivesAt(browser, start);
  });

  it('stays away from a failure that Upshift did not cause', async () => {
    browser.network.breakHttps('plain.test', 'refused');
    await browser.page.goto('https://plain.test/typed').catch(() => undefined);
    browser.serve('https://wild.test/', (response) => response.writeHead(404).end('<p id="loaded">Not here</p>'));
    const other = await browser.browser.newPage();
    await browser.visit('http://wild.test/', other);
    // A warning would come sooner than that of a later failure.
    const later = await browser.browser.newPage();
    await browser.warningFor('http://plain.test/later', later);
    await pause(500);
    expect(await browser.warnings()).toHaveLength(1);
    const urls = await browser.api(async (api) => (await api.tabs.query({})).map((tab) => tab.pendingUrl ?? tab.url));
    expect(urls).toEqual(expect.arrayContaining(['https://plain.test/typed', 'https://wild.test/']));
  });

  it('opens nothing but http(s) URLs, shows markup as text, and ignores a click by script', async () => {
    const open = (query) =>
      browser.open(
        `src/warning/index.html?${new URLSearchParams({ failure: 'tls', to: 'https://a.test/', ...query })}`,
      );
    expect(await textOf(await open({ from: 'javascript:alert(1)' }), 'main')).not.toContain('Try again');
    const page = await open({
      from: 'http://a.test/',
      name: '<b id=injected>',
      detail: '<i id=injected>',
    });
    expect(await textOf(await unfolded(page), '#facts')).toMatch(/<b id=injected>[^]*<i id=injected>/);
    await until('the button', () => page.evaluate(() => !document.querySelector('#days').disabled));
    await page.evaluate(() => document.querySelector('#days').click());
    await browser.settle();
    expect((await browser.send('options')).allowances).toEqual([]);
  });

  it('cannot be framed or opened by a web page', async () => {
    const url = `${browser.browser.origin}src/warning/index.html?failure=tls&from=http://a.test/&to=https://a.test/`;
    await browser.visit('http://none.test/');
    await browser.page.evaluate(async (target) => {
      const frame = Object.assign(document.createElement('iframe'), { src: target });
      await new Promise((done) => {
        frame.onload = done;
        setTimeout(done, 1000);
        document.body.append(frame);
      });
    }, url);
    expect(
      await browser.page.evaluate(
        (target) =>
          fetch(target).then(
            () => 'read',
            () => 'refused',
          ),
        url,
      ),
    ).toBe('refused');
    const contexts = await browser.api((api) => api.runtime.getContexts({}));
    expect(contexts.map(({ documentUrl }) => documentUrl).join()).toMatch(/^(?!.*warning).*options/);
  });
}
