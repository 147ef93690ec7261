import { expect, it } from 'vitest';
import { addressOf, textOf, unfolded, until } from '../../support/driver.js';

export function popup(browser) {
  const clickAndWait = async (popup, selector) => {
    await unfolded(popup);
    await popup.evaluate(() => (document.querySelector('#reload').hidden = true));
    await browser.click(popup, selector);
    await until('the change', () => popup.evaluate(() => !document.querySelector('#reload').hidden));
  };
  const toolbar = async () =>
    browser.api(
      async (api, tabId) => [await api.action.getTitle({ tabId }), await api.action.getBadgeText({ tabId })],
      await browser.tabId(),
    );

  it('says whether the page is secure, and whether Upshift did it', async () => {
    const verdicts = {
      'http://plain.test/': 'Upshift switched it to HTTPS',
      'http://hooked.test/a/a/': 'Upshift switched it to HTTPS',
      'https://plain.test/a': 'Uses HTTPS',
      'http://none.test/': 'Not encrypted',
    };
    for (const [url, verdict] of Object.entries(verdicts)) {
      await browser.visit(url);
      expect(await textOf(await browser.popup(), '#headline')).toBe(verdict);
    }
  });

  it('calls a plain page that answers 404 with no body not secure, or not loaded', async () => {
    browser.serve('http://none.test/gone', (response) => response.writeHead(404).end());
    await browser.visit('https://none.test/');
    const tabId = await browser.tabId();
    await browser.begin('http://none.test/gone');
    await until("the browser's own page", async () => {
      const { url, status } = await browser.api((api, id) => api.tabs.get(id), tabId);
      return url === 'http://none.test/gone' && status === 'complete';
    });
    expect((await browser.send('popup', { tabId })).page.verdict).toBe(
      browser.name === 'chromium' ? 'error' : 'insecure',
    );
  });

  it('lists the hosts that stayed plain or failed, and each remedy works', async () => {
    const hosts = ['other.test', 'moved.test', 'plain.test:8080', 'router', 'cdn.test', 'wild.test'];
    browser.serve('http://none.test/', hosts.map((host) => `<img src="http://${host}/">`).join(''));
    browser.network.breakHttps('cdn.test', 'refused');
    await browser.visit('http://none.test/');
    const tabId = await browser.tabId();
    await until('the failure', async () => (await browser.send('popup', { tabId })).page.failed.length);
    await expect.poll(toolbar).toEqual(['Upshift: this page is not encrypted, and parts of it did not load', '!']);
    const popup = await unfolded(await browser.popup());
    const rows = (id) =>
      popup.evaluate(
        (list) =>
          [...document.querySelectorAll(`${list} li`)]
            .map((row) => row.innerText.replace(/\s*\n\s*/g, ' | ').trim())
            .sort(),
        id,
      );
    expect(await rows('#plain')).toEqual([
      'moved.test | Its secure version is on another site | Always use HTTPS',
      'other.test | Not known to support HTTPS | Always use HTTPS',
      'plain.test | Its address asks for a special connection',
      'router | It is a local address',
    ]);
    expect(await rows('#failed')).toEqual(['cdn.test | Allow HTTP']);
    await clickAndWait(popup, '#failed button');
    expect(await rows('#failed')).toEqual(['cdn.test | Allowed in this tab. | Undo']);
    expect(await popup.evaluate(() => document.activeElement.ariaLabel)).toBe('Undo: cdn.test');
    await clickAndWait(popup, '#plain button[aria-label$="other.test"]');
    expect([await browser.loadScript('http://cdn.test/'), await browser.loadScript('http://other.test/')]).toEqual([
      ['http://cdn.test/'],
      ['https://other.test/'],
    ]);
    await clickAndWait(popup, '#failed button');
    expect([await rows('#failed'), (await browser.send('options')).allowances]).toEqual([
      ['cdn.test | Allow HTTP'],
      [],
    ]);
  });

  it('has a button that shows a plain page as plain, and can hide its count', async () => {
    browser.serve('http://none.test/', '<img src="http://cdn.test/">');
    await browser.visit('http://none.test/');
    await expect.poll(toolbar).toEqual(['Upshift: this page is not encrypted', '1']);
    await browser.send('setFlag', { flag: 'showBadge', value: false });
    await expect.poll(toolbar).toEqual(['Upshift: this page is not encrypted', '']);
  });

  it('does not list a request that HSTS upgraded as plain', async () => {
    if (browser.name === 'firefox') {
      await browser.browser.privileged(`Cc['@mozilla.org/ssservice;1'].getService(Ci.nsISiteSecurityService)
        .processHeader(Services.io.newURI('https://strict.test/'), 'max-age=600', { partitionKey: '(http,none.test)' });`);
    }
    const host = browser.name === 'firefox' ? 'strict.test' : 'none.dev';
    browser.serve('http://none.test/again', `<img src="http://${host}/"><img src="http://other.test/">`);
    expect(await browser.visit('http://none.test/again')).toContain(`https://${host}/`);
    const tabId = await browser.tabId();
    await expect
      .poll(async () => (await browser.send('popup', { tabId })).page.plain)
      .toMatchObject([{ host: 'other.test', reason: 'no-rule' }]);
  });

  it('turns HTTPS-only mode off for one site, with the rules still on there', async () => {
    await browser.send('setLevel', { level: 'strict' });
    await browser.visit('http://www.none.test/');
    await clickAndWait(await browser.popup(), '#strict');
    expect(await browser.visit('http://none.test/')).toEqual(['http://none.test/']);
    expect([await browser.loadScript('http://other.test/'), await browser.loadScript('http://cdn.test/')]).toEqual([
      ['http://other.test/'],
      ['https://cdn.test/'],
    ]);
    expect(await browser.visit('http://other.test/')).toEqual(['https://other.test/']);
  });

  it('turns all upgrades off and on', async () => {
    await browser.visit('http://plain.test/');
    const popup = await browser.popup();
    await clickAndWait(popup, '#enabled');
    expect(await browser.visit('http://plain.test/')).toEqual(['http://plain.test/']);
    expect(await browser.visit('http://hooked.test/a/a/')).toEqual(['http://hooked.test/a/a/']);
    await expect.poll(toolbar).toEqual(['Upshift is off', '']);
    await clickAndWait(popup, '#enabled');
    expect(await browser.visit('http://plain.test/')).toEqual(['https://plain.test/']);
    await expect.poll(toolbar).toEqual(['Upshift: this page uses HTTPS', '1']);
  });

  it('excludes a site, lists it, and takes it back', async () => {
    await browser.visit('http://www.plain.test/');
    const popup = await browser.popup();
    expect(await popup.evaluate(() => document.querySelector('#protect').checked)).toBe(true);
    await clickAndWait(popup, '#protect');
    expect((await browser.send('options')).allowances).toMatchObject([{ host: 'plain.test', reach: 'site' }]);
    expect(await browser.visit('http://plain.test/')).toEqual(['http://plain.test/']);
    await expect.poll(toolbar).toEqual(['Upshift is off for this site', '']);
    expect(await browser.visit('http://wild.test/')).toEqual(['https://wild.test/']);
    await browser.visit('http://plain.test/');
    // The first popup may still show the page before.
    await clickAndWait(await browser.popup(), '#protect');
    expect(await browser.visit('http://plain.test/')).toEqual(['https://plain.test/']);
  });

  it('reloads the address that was asked for', async () => {
    await browser.visit('http://swap.test/page');
    const popup = await browser.popup();
    await clickAndWait(popup, '#protect');
    await browser.clickAway(popup, '#reload');
    await expect.poll(() => addressOf(browser.page)).toBe('http://swap.test/page');
  });

  it('sends no GET when it reloads the answer to a form', async () => {
    browser.serve(
      'http://none.test/',
      '<form method="post" action="http://swap.test/buy"><button id="buy">Buy</button></form>',
    );
    await browser.visit('http://none.test/');
    await browser.click(browser.page, '#buy');
    await browser.arrivesAt('https://secure.swap.test/buy');
    const popup = await browser.popup();
    await clickAndWait(popup, '#protect');
    await browser.click(popup, '#reload');
    await expect.poll(() => textOf(popup, '#status')).toContain('the answer to a form');
    expect(browser.network.seen.filter(({ url, method }) => url.endsWith('/buy') && method === 'GET')).toEqual([]);
  });

  it.each(['bad-certificate', 'refused'])(
    'says that a secure page did not load when its HTTPS is: %s',
    async (fault) => {
      await browser.visit('https://none.test/');
      const tabId = await browser.tabId();
      browser.network.breakHttps('other.test', fault);
      await browser.page.goto('https://other.test/').catch(() => undefined);
      await expect
        .poll(async () => (await browser.view(tabId)).page)
        .toMatchObject({ host: 'other.test', verdict: 'error' });
    },
  );

  it('keeps a listed site protected after its ruleset has been switched off and on again', async () => {
    await browser.visit('http://outranked.test/');
    const popup = await browser.popup();
    for (let clicks = 0; clicks < 2; clicks++) await clickAndWait(popup, '#rulesets input');
    expect(await browser.visit('http://outranked.test/')).toEqual(['https://outranked.test/']);
    expect((await browser.send('options')).switched).toEqual([]);
  });

  it('switches one ruleset off', async () => {
    await browser.visit('http://plain.test/');
    await clickAndWait(await browser.popup(), '#rulesets input');
    expect(await browser.visit('http://plain.test/')).toEqual(['http://plain.test/']);
    expect(await browser.loadScript('http://cdn.test/')).toEqual(['http://cdn.test/']);
    expect(await browser.loadScript('http://wild.test/')).toEqual(['https://wild.test/']);
  });

  it("shows markup in an off ruleset's name and note as text, and switches it on", async () => {
    await browser.visit('http://off.test/');
    const popup = await unfolded(await browser.popup());
    expect(await textOf(popup, '#rulesets')).toMatch(/^<img src=x id=injected>\s+Off: <b id=injected>expired<\/b>/);
    expect(await textOf(popup, '#injected')).toBeUndefined();
    await clickAndWait(popup, '#rulesets input');
    expect(await browser.loadScript('http://off.test/')).toEqual(['https://off.test/']);
  });

  it('always upgrades a site on request, and the warning can undo that', async () => {
    await browser.send('setLevel', { level: 'known' });
    await browser.visit('http://none.test/');
    await clickAndWait(await browser.popup(), '#own button');
    expect(await browser.visit('http://none.test/')).toEqual(['https://none.test/']);
    browser.network.breakHttps('none.test', 'refused');
    await browser.warningFor('http://none.test/again');
    await browser.click(browser.page, '#undo-rule');
    await browser.arrivesAt('http://none.test/again');
    expect((await browser.send('options')).userRules).toEqual([]);
  });

  it('does not offer that on a secure page, for a local address, or where HTTPS has just failed', async () => {
    await browser.visit('https://none.test/');
    const tabId = await browser.tabId();
    const offers = [(await browser.view(tabId)).page];
    await browser.visit('http://192.168.1.1/');
    offers.push((await browser.view(tabId)).page);
    browser.network.breakHttps('down.org', 'refused');
    await browser.warningFor('http://down.org/');
    offers.push((await browser.view(tabId)).page);
    expect(offers).toMatchObject(
      ['secure', 'insecure', 'failed'].map((verdict) => ({ verdict, canAlwaysUpgrade: false })),
    );
  });

  it.runIf(browser.name === 'firefox')('has its button on the toolbar', async () => {
    const place = `return CustomizableUI.getPlacementOfWidget(document.querySelector('[data-extensionid]').id).area;`;
    expect(await browser.browser.privileged(place)).toBe('nav-bar');
  });

  it('shows an international name in its own script', async () => {
    await browser.visit('http://bücher.test/');
    expect(await textOf(await browser.popup(), '#host')).toBe('bücher.test (xn--bcher-kva.test)');
  });

  // The tests' Firefox has no built-in list.
  if (browser.name === 'chromium')
    it('does not count an upgrade by HSTS', async () => {
      await browser.send('setLevel', { level: 'known' });
      await browser.send('resetStats');
      expect(await browser.visit('http://none.dev/')).toEqual(['https://none.dev/']);
      await browser.visit('http://plain.test/');
      await expect.poll(async () => (await browser.send('options')).stats.topSites).toEqual([['plain.test', 1]]);
    });

  it('does not count what a page sends as it leaves for the next page', async () => {
    await browser.send('resetStats');
    browser.serve('http://none.test/', `<script>onpagehide = () => navigator.sendBeacon('http://cdn.test/')</script>`);
    browser.serve('http://other.test/', '<img src="http://wild.test/">');
    await browser.visit('http://none.test/');
    await browser.visit('http://other.test/');
    const tabId = await browser.tabId();
    await expect.poll(async () => (await browser.send('popup', { tabId })).stats.total).toBe(2);
    await expect
      .poll(async () => (await browser.send('popup', { tabId })).page.upgraded)
      .toEqual([{ host: 'wild.test', count: 1 }]);
  });

  it("counts its own upgrades and not the server's, across the background's sleep", async () => {
    await browser.send('resetStats');
    browser.serve(
      'http://none.test/',
      ['cdn.test/1', 'cdn.test/2', 'a.wild.test/', 'self.test/'].map((url) => `<img src="http://${url}">`).join(''),
    );
    browser.serve('http://self.test/', (response) => response.writeHead(301, { location: 'https://self.test/' }).end());
    await browser.visit('http://none.test/');
    await expect.poll(toolbar).toEqual(['Upshift: this page is not encrypted', '3']);
    // The totals and the tab are written in batches of their own. A browser's idle timer outlasts both.
    const key = `normal/tab/${await browser.tabId()}`;
    await until('the writes', () =>
      browser.api(async (api, tab) => {
        const [{ stats }, session] = await Promise.all([api.storage.local.get('stats'), api.storage.session.get(tab)]);
        return stats.total === 3 && session[tab]?.reports.at(-1).report.total === 3;
      }, key),
    );
    await browser.browser.stopBackground();
    const popup = await browser.popup();
    for (const [id, count] of Object.entries({ 'tab-count': '3', today: '3', total: '3' }))
      expect(await textOf(popup, `#${id}`)).toBe(count);
    const { page, stats } = await browser.send('popup', { tabId: await browser.tabId() });
    expect(Object.fromEntries(page.upgraded.map(({ host, count }) => [host, count]))).toEqual({
      'cdn.test': 2,
      'a.wild.test': 1,
    });
    expect(stats.sites).toBe(2);
    expect(stats.topSites).toEqual([
      ['cdn.test', 2],
      ['wild.test', 1],
    ]);
    expect(await browser.api(async (api) => JSON.stringify(await api.storage.local.get()))).not.toContain('.test');
  });
}
