import { expect, it } from 'vitest';

export function failingParts(browser) {
  const redirect = (from, location) => browser.serve(from, (response) => response.writeHead(302, { location }).end());
  const failedIn = (tabId) => expect.poll(async () => (await browser.view(tabId)).page.failed.sort());
  async function open(html) {
    await browser.visit('http://none.test/');
    const tabId = await browser.tabId();
    browser.serve('http://none.test/page', html);
    await browser.begin('http://none.test/page');
    return tabId;
  }

  /** Below this level, Chromium's rules leave a fetch alone. */
  async function chooseStrict() {
    await browser.send('setLevel', { level: 'strict' });
    await browser.send('addException', { host: 'none.test', until: 'always' });
  }

  it('stops an image, a script and a fetch that HTTPS sends back to HTTP, and names their hosts', async () => {
    await chooseStrict();
    const hosts = ['cdn.test', 'plain.test', 'wild.test'];
    for (const host of hosts) redirect(`https://${host}/loop`, `http://${host}/loop`);
    const tabId = await open(`<img src="http://cdn.test/loop"><script src="http://plain.test/loop"></script>
      <script>fetch('http://wild.test/loop', { mode: 'no-cors' }).catch(() => (document.title = 'Ended'))</script>`);
    await browser.arrivesAt('http://none.test/page');
    await expect.poll(() => browser.page.title()).toBe('Ended');
    await failedIn(tabId).toEqual(hosts);
    expect(browser.seen('/loop').filter((url) => url.startsWith('http:'))).toEqual([]);
    expect(browser.seen('/loop').length).toBeLessThan(100);
    expect(await browser.loadScript('http://cdn.test/other')).toEqual(['https://cdn.test/other']);
  });

  it('names a script whose port is silent, and one that a server sends to a failing host, and counts neither', async () => {
    await browser.send('resetStats');
    browser.network.breakHttps('cdn.test', 'hangs');
    browser.network.breakHttps('plain.test', 'refused');
    redirect('https://other.test/a.js', 'http://plain.test/a.js');
    const tabId = await open(
      '<script src="https://other.test/a.js"></script><script src="http://cdn.test/a.js"></script>',
    );
    await failedIn(tabId).toEqual(['cdn.test', 'plain.test']);
    expect(await browser.view(tabId)).toMatchObject({ tabCount: 0, stats: { total: 0 } });
    await browser.send('addException', { host: 'cdn.test', until: 'tab', tabId });
    await browser.send('reloadPage', { tabId });
    // Firefox asks twice for a script that it has read ahead and cannot cache.
    await expect.poll(() => new Set(browser.seen('cdn.test'))).toEqual(new Set(['http://cdn.test/a.js']));
  });

  it("lets a plain page's calls to known hosts work as in the browser alone", async () => {
    const CALLS = `<script>
      const call = (host) => fetch('http://' + host + '/api', { method: 'POST', headers: { authorization: 'a' }, body: 'b' });
      Promise.all(['listed.test', 'cdn.test', 'swap.test'].map((host) => call(host).then((one) => one.text(), () => 'failed')))
        .then((all) => (document.title = all));
    </script>`;
    const cors = { 'access-control-allow-origin': 'http://none.test', 'access-control-allow-headers': 'authorization' };
    for (const one of [await browser.control(), browser]) {
      one.serve('http://none.test/calls', CALLS);
      one.network.responders.add(
        ({ url, headers }, response) =>
          url.endsWith('/api') && response.writeHead(200, cors).end(`${headers.origin} ${headers.authorization}`),
      );
      await one.visit('http://none.test/calls');
      await expect.poll(() => one.page.title()).toBe(Array(3).fill('http://none.test a').join());
    }
  });

  it("names a fetch that loses its origin or its Authorization to Chromium's redirect", async () => {
    await chooseStrict();
    const cors = (origin) => ({
      'access-control-allow-origin': origin,
      'access-control-allow-headers': 'authorization',
    });
    browser.serve('https://cdn.test/exact', (response) => response.writeHead(200, cors('http://none.test')).end());
    browser.serve('https://plain.test/own', (response, { headers, method }) =>
      response.writeHead(headers.authorization || method === 'OPTIONS' ? 200 : 401, cors('*')).end(),
    );
    const tabId = await open(`<script>
      const asked = [fetch('http://cdn.test/exact'), fetch('http://plain.test/own', { headers: { authorization: 'a' } })];
      Promise.all(asked.map((one) => one.then(({ ok }) => ok, () => false))).then((all) => (document.title = all));
    </script>`);
    const works = browser.name === 'firefox';
    await expect.poll(() => browser.page.title()).toBe(`${works},${works}`);
    await failedIn(tabId).toEqual(works ? [] : ['cdn.test', 'plain.test']);
  });

  it('lists a plain request that gets no answer, and one whose rule Chromium cannot apply', async () => {
    browser.serve('http://other.test/open', () => undefined);
    redirect('https://other.test/a.js', 'http://a.b.complex.test/a.js');
    const tabId = await open(`<img src="http://hooked.test/a/a/"><script src="https://other.test/a.js"></script>
      <script>fetch('http://other.test/open')</script>`);
    const limited = browser.name === 'chromium' ? ['a.b.complex.test', 'hooked.test'] : [];
    const report = async () => {
      const { plain, failed, upgraded } = (await browser.view(tabId)).page;
      return { plain: plain.map(({ host, reason }) => `${host} ${reason}`).sort(), failed, upgraded: upgraded.length };
    };
    await expect.poll(report).toEqual({
      plain: [...limited.map((host) => `${host} browser-limit`), 'other.test no-rule'],
      failed: [],
      upgraded: 2 - limited.length,
    });
    const plainHosts = new Set(browser.seen('http:').map((url) => new URL(url).host));
    expect(plainHosts).toEqual(new Set([...limited, 'other.test', 'none.test']));
  });

  it.runIf(browser.name === 'chromium')('does not list a request as plain that was blocked', async () => {
    const rule = { id: 9999, action: { type: 'block' }, condition: { requestDomains: ['advert.test'] } };
    const changeRules = (change) =>
      browser.api((api, own) => api.declarativeNetRequest.updateSessionRules(own), change);
    await changeRules({ addRules: [rule] });
    const tabId = await open('<script src="http://advert.test/"></script><img src="http://other.test/">');
    await browser.arrivesAt('http://none.test/page');
    await changeRules({ removeRuleIds: [rule.id] });
    await expect.poll(async () => (await browser.view(tabId)).page.plain).toMatchObject([{ host: 'other.test' }]);
    expect(browser.seen('advert.test')).toEqual([]);
  });

  it('lists a plain request beside an upgraded one to the same host', async () => {
    const tabId = await open('<img src="http://paths.test/plain/a"><script src="http://paths.test/a"></script>');
    const host = 'paths.test';
    await expect
      .poll(() => browser.view(tabId))
      .toMatchObject({ page: { plain: [{ host }], upgraded: [{ host, count: 1 }] } });
  });
}
