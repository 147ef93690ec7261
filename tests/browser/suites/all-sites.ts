import { beforeEach, describe, expect, it } from 'vitest';
import { textOf, until } from '../../support/driver.js';
import { NO_SCREEN } from '../../support/suites.js';

const CALM = 'does not seem to offer a secure connection';

/** The three routes by which a browser comes to an address. A browser remembers a fallback, so each test has its own host. */
const WAYS = {
  link: (browser, address) => browser.follow(`http://${address}`),
  redirect(browser, address) {
    const location = `http://${address}`;
    const link = `https://short.test/${browser.network.firstTried.size}`;
    browser.serve(link, (response) => response.writeHead(302, { location }).end());
    return browser.follow(link);
  },
  async typed(browser, address) {
    await browser.visit('https://links.test/before');
    await browser.typeAddress(address);
    return 'https://links.test/before';
  },
};

export function unknownHostsBy(way, browser) {
  const open = (address) => WAYS[way](browser, address);
  const plaintextTo = (host) => browser.seen(host).filter((url) => url.startsWith('http:'));
  beforeEach(({ skip }) => skip(way === 'typed' && browser.name === 'chromium' && !browser.screen, NO_SCREEN));

  it('loads an unknown host over HTTPS, with no plaintext', async () => {
    await open(`new-${way}.org/a?b`);
    await browser.arrivesAt(`https://new-${way}.org/a?b`);
    expect(plaintextTo(`new-${way}.org`)).toEqual([]);
  });

  it.for(['refused', 'hangs', 'bad-certificate'])('asks once when HTTPS is: %s', async (fault, { annotate }) => {
    const host = `${fault}-${way}.org`;
    browser.network.breakHttps(host, fault);
    await open(`${host}/a?b`);
    expect(await browser.warning()).toContain(`${host} ${fault === 'hangs' ? 'has not answered yet' : CALM}`);
    const askedAt = await browser.page.evaluate(() => performance.timeOrigin);
    await annotate(`asked after ${Math.round(askedAt - browser.network.firstTried.get(host))} ms`);
    expect(plaintextTo(host)).toEqual([]);
    await browser.click(browser.page, '#continue');
    await browser.arrivesAt(`http://${host}/a?b`);
    await expect.poll(() => browser.allowances()).toMatchObject([{ host, lifetime: { renews: true } }]);
  });

  it('ends a bare domain without HTTPS on its listed twin, which Back then skips', async () => {
    const host = `shop-${way}.org`;
    browser.network.breakHttps(host, 'refused');
    const start = await open(`${host}/a?b`);
    await browser.arrivesAt(`https://www.${host}/a?b`);
    expect(plaintextTo(host)).toEqual([]);
    const tabId = await browser.tabId();
    await expect.poll(async () => (await browser.view(tabId)).page.movedFrom).toBe(host);
    await browser.api((api, id) => api.tabs.goBack(id), tabId);
    await browser.arrivesAt(start);
  });

  it('just loads a known HTTP host', async () => {
    browser.network.breakHttps('old.org', 'refused');
    await open(`old.org/${way}`);
    await browser.arrivesAt(`http://old.org/${way}`);
    expect((await browser.view()).page).toMatchObject({ verdict: 'insecure', reason: 'known-http' });
  });
}

export function unknownHostsByEveryWay(browser, provedElsewhere) {
  for (const way of Object.keys(WAYS).filter((one) => !provedElsewhere.includes(one)))
    describe(way, () => unknownHostsBy(way, browser));

  it('does not interrupt a page that takes 20 seconds over working HTTPS, by any way', async () => {
    const ways = Object.keys(WAYS).filter((way) => way !== 'typed' || browser.name === 'firefox' || browser.screen);
    const tabs = [];
    for (const way of ways) {
      const url = `https://slow-${way}.org/page`;
      browser.serve(url, (response) => setTimeout(() => response.end('<p>At last'), 20_000));
      tabs.push([url, (browser.page = await browser.browser.newPage())]);
      await WAYS[way](browser, url.replace('https://', ''));
      await until('the request', () => browser.seen(url).length);
    }
    for (const [url, page] of tabs) await browser.arrivesAt(url, page, 40);
    expect([await browser.warnings(), browser.seen('http://slow-')]).toEqual([[], []]);
  });
}

export function silentKnownHost(browser) {
  it('warns of a typed address whose port is silent, and not of a slow page that has begun', async ({ skip }) => {
    skip(browser.name === 'chromium' && !browser.screen, NO_SCREEN);
    browser.network.breakHttps('www.shop.org', 'hangs');
    browser.serve('https://wild.test/slow', (response) => response.write(`<p>Begun${' '.repeat(2000)}`));
    await browser.begin('http://wild.test/slow', await browser.browser.newPage());
    await browser.visit('http://none.test/before');
    await browser.typeAddress('www.shop.org/hang');
    expect(await browser.warning(browser.page, browser.console, 40)).toContain('www.shop.org has not answered yet');
    expect([await browser.tabUrls(), browser.seen('//www.shop.org')]).toEqual([
      expect.arrayContaining(['https://wild.test/slow']),
      [],
    ]);
    await browser.click(browser.page, '#back');
    await browser.arrivesAt('http://none.test/before');
  });
}

/** What the level leaves alone, and how it is shown. The browser's own upgrading would take some of these. */
export function whatIsTried(browser) {
  it('is a public page, which a browser without Upshift loads in plaintext', async () => {
    expect(await (await browser.control()).visit('http://unknown.org/')).toEqual(['http://unknown.org/']);
    expect(await browser.visit('http://unknown.org/')).toEqual(['https://unknown.org/']);
    await browser.send('setLevel', { level: 'known' });
    expect(await browser.visit('http://unknown.org/')).toEqual(['http://unknown.org/']);
  });

  it('is no local name, IP address, other port, router or sign-in probe', async () => {
    const hosts = 'nas printer.lan wiki.corp 192.168.1.1 203.0.113.7 [2001:db8::1] unknown.org:8080 fritz.box';
    for (const host of [...hosts.split(' '), 'www.routerlogin.net', 'connectivity-check.ubuntu.com'])
      expect(await browser.visit(`http://${host}/`)).toEqual([`http://${host}/`]);
  });

  it('is no frame, script or form', async () => {
    browser.serve(
      'http://none.test/',
      '<iframe src="http://parts.org/frame"></iframe><script src="http://parts.org/script"></script><form method="post" action="http://parts.org/form"></form>',
    );
    await browser.visit('http://none.test/');
    await browser.leaveBy(() => document.forms[0].submit());
    await browser.arrivesAt('http://parts.org/form');
    expect([...new Set(browser.seen('parts.org'))].sort()).toEqual(
      ['form', 'frame', 'script'].map((path) => `http://parts.org/${path}`),
    );
  });

  it('may show another site, so the popup offers HTTP there', async () => {
    browser.serve('https://wrong.org/a', 'The default site of this server');
    await browser.visit('http://wrong.org/a');
    await expect.poll(async () => (await browser.view()).page.offersHttp).toBe(true);
    const popup = await browser.popup();
    expect(await textOf(popup, 'body')).toMatch(/All sites[^]*tries HTTPS for every page/);
    await browser.click(popup, '#show-trouble');
    await browser.click(popup, '#other-own button');
    await until('the change', () => popup.evaluate(() => !document.querySelector('#reload').hidden));
    await browser.clickAway(popup, '#reload');
    await browser.arrivesAt('http://wrong.org/a');
  });
}

export function afterAFailure(browser) {
  it("tries the host that was asked for when a rule's other host is dead, and names the one that failed", async () => {
    browser.network.breakHttps('secure.swap.test', 'refused');
    await browser.follow('http://swap.test/a');
    await browser.arrivesAt('https://swap.test/a');
    browser.network.breakHttps('swap.test', 'not-tls');
    await browser.follow('http://swap.test/b');
    expect(await browser.warning()).toMatch(
      /^\s*Security warning from Upshift\s+swap\.test could not set up[^]*may be interfering/,
    );
    expect(browser.seen('http://swap.test')).toEqual([]);
  });

  it('reaches a Wi-Fi sign-in page on an unknown host with one click', async () => {
    for (const host of ['neverssl.com', 'login.hotspot.net']) browser.network.breakHttps(host, 'refused');
    const location = 'http://login.hotspot.net/';
    browser.serve('http://neverssl.com/', (response) => response.writeHead(302, { location }).end());
    await browser.follow('http://neverssl.com/');
    await browser.warning();
    await browser.click(browser.page, '.primary');
    await browser.arrivesAt(location);
  });

  it('warns of a site that has worked for this user, if they want that remembered', async () => {
    await browser.send('setFlag', { flag: 'rememberSites', value: true });
    await browser.follow('http://my-bank.org/');
    await until('the record', () => browser.api(async (api) => (await api.storage.local.get()).workedSites));
    browser.network.breakHttps('my-bank.org', 'refused');
    await browser.follow('http://my-bank.org/again');
    expect(await browser.warning()).toContain('someone may be interfering');
  });
}
