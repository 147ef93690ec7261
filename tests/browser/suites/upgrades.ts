import { expect, it } from 'vitest';
import { addressOf, until } from '../../support/driver.js';

const REWRITTEN = [
  ['a plain host', 'http://plain.test/a?b', 'https://plain.test/a?b'],
  ['a host swap', 'http://swap.test/a?b', 'https://secure.swap.test/a?b'],
  ['a path with a group', 'http://paths.test/old/page.html?x', 'https://paths.test/new/page?x'],
  ['a path past a lookahead, by its case', 'http://paths.test/legacy', 'https://paths.test/legacy'],
  ['a wildcard at any depth', 'http://a.b.wild.test/', 'https://a.b.wild.test/'],
  ['an international name', 'http://bücher.test/', 'https://xn--bcher-kva.test/'],
];
const NAVIGATIONS_ONLY = [
  ['a backreference', 'http://hooked.test/a/a/x', 'https://hooked.test/twice/a/x'],
  ['a complex wildcard', 'http://a.b.complex.test/', 'https://a.b.complex.test/'],
  ['a host swap with a trailing dot', 'http://swap.test./', 'https://secure.swap.test/'],
];
const LEFT = [
  ['an unlisted host', 'http://none.test/'],
  ['an unlisted subdomain of a listed host', 'http://sub.plain.test/'],
  ['an excluded path', 'http://paths.test/plain/a'],
  ['a path that a lookahead refuses', 'http://paths.test/Legacy'],
  ['a URL that the hook clears', 'http://hooked.test/a/b/'],
  ['a custom port', 'http://plain.test:8080/'],
  ['a rule that leads to another site', 'http://moved.test/'],
  ['a mixed-content ruleset', 'http://mixed.test/'],
  ['a ruleset that is off', 'http://off.test/'],
  ['a listed captive-portal probe', 'http://captive.apple.com/hotspot-detect.html'],
  ['a listed site that exists to be plain', 'http://neverssl.com/'],
];

export function upgrading(browser) {
  it('sends every test URL as plaintext without the extension', async () => {
    const control = await browser.control();
    for (const [, url] of [...REWRITTEN, ...NAVIGATIONS_ONLY, ...LEFT])
      expect(await control.visit(url)).toEqual([new URL(url).href]);
    await control.visit('http://none.test/');
    for (const [, url] of REWRITTEN) expect(await control.loadScript(url)).toEqual([new URL(url).href]);
  });

  it('rewrites navigations', async () => {
    for (const [kind, url, answer] of [...REWRITTEN, ...NAVIGATIONS_ONLY]) {
      expect(await browser.visit(`${url}#part`), kind).toEqual([answer]);
      expect(await addressOf(browser.page)).toBe(`${answer}#part`);
    }
  });

  it('rewrites subresources', async () => {
    await browser.visit('http://none.test/');
    const cases = browser.name === 'firefox' ? [...REWRITTEN, ...NAVIGATIONS_ONLY] : REWRITTEN;
    for (const [, url, answer] of cases) expect(await browser.loadScript(url)).toEqual([answer]);
  });

  it('leaves the others alone', async () => {
    for (const [kind, url] of LEFT) {
      expect(await browser.visit(url), kind).toEqual([url]);
      // Only its page can open a Wi-Fi sign-in.
      expect(await browser.loadScript(url), kind).toEqual([url.replace('http://neverssl', 'https://neverssl')]);
    }
  });

  it('loads a frame that needs the core, and rewrites it where the browser can', async () => {
    browser.serve(
      'http://none.test/',
      '<iframe src="http://hooked.test/a/a/"></iframe><iframe src="http://hooked.test/b/"></iframe>',
    );
    const framed = browser.name === 'firefox' ? 'https://hooked.test/twice/a/' : 'http://hooked.test/a/a/';
    expect((await browser.visit('http://none.test/')).sort()).toEqual(
      ['http://hooked.test/b/', 'http://none.test/', framed].sort(),
    );
  });

  it('upgrades a plain host with a trailing dot', async () => {
    expect(await browser.visit('http://plain.test./')).toEqual([expect.stringMatching(/^https:\/\/plain\.test\.?\/$/)]);
  });

  it('works with the background asleep', async () => {
    for (const [, url, answer] of [REWRITTEN[0], NAVIGATIONS_ONLY[0]]) {
      await browser.browser.stopBackground();
      expect(await browser.visit(url)).toEqual([answer]);
    }
  });

  it('keeps a POST body and its Origin across an upgrade', async () => {
    browser.serve(
      'http://none.test/',
      '<form method="post" action="http://plain.test/buy"><input name="item" value="7"></form>',
    );
    await browser.visit('http://none.test/');
    const seen = await browser.watch(async () => {
      await browser.leaveBy(() => document.forms[0].submit());
      await until('the answer', async () => (await addressOf(browser.page)).includes('/buy'));
    });
    expect(seen).toMatchObject([
      { url: 'https://plain.test/buy', method: 'POST', body: 'item=7', headers: { origin: 'http://none.test' } },
    ]);
  });

  it('keeps the Referer of a navigation', async () => {
    await browser.visit('http://none.test/');
    const seen = await browser.watch(async () => {
      await browser.begin('http://paths.test/old/a.html');
      await until('the page', async () => (await addressOf(browser.page)).includes('/new/'));
    });
    expect(seen).toMatchObject([{ url: 'https://paths.test/new/a', headers: { referer: 'http://none.test/' } }]);
  });

  it('edits no CORS header', async () => {
    // Below this level, Chromium's rules leave a fetch alone.
    await browser.send('setLevel', { level: 'strict' });
    await browser.send('addException', { host: 'none.test', until: 'always' });
    browser.serve('https://cdn.test/any', (response) =>
      response.setHeader('access-control-allow-origin', '*').end('shared'),
    );
    browser.serve('https://cdn.test/exact', (response) =>
      response.setHeader('access-control-allow-origin', 'http://none.test').end('shared'),
    );
    await browser.visit('http://none.test/');
    const read = (url) =>
      browser.page.evaluate(
        (target) =>
          fetch(target).then(
            (response) => response.text(),
            () => 'refused',
          ),
        url,
      );
    expect(await read('http://cdn.test/any')).toBe('shared');
    expect(await read('http://cdn.test/not-shared')).toBe('refused');
    // Chromium sends `Origin: null` after any redirect of a cross-origin fetch; docs/chrome.md says so.
    expect(await read('http://cdn.test/exact')).toBe(browser.name === 'firefox' ? 'shared' : 'refused');
  });

  it.each([
    ['plain.test', 'plain.test'],
    ['swap.test', 'secure.swap.test'],
  ])('keeps credentials for %s', async (host, target) => {
    browser.serve(`https://${target}/login`, (response, { headers }) => {
      if (!headers.authorization) response.writeHead(401, { 'www-authenticate': 'Basic realm="test"' });
      response.end('done');
    });
    const seen = await browser.watch(() => browser.goto(`http://ann:p%40ss@${host}/login`));
    expect(seen.at(-1)).toMatchObject({
      url: `https://${target}/login`,
      headers: { authorization: `Basic ${btoa('ann:p@ss')}` },
    });
  });

  it('switches cross-site and mixed-content rules on without a rebuild', async () => {
    for (const flag of ['crossSite', 'mixedContent']) await browser.send('setFlag', { flag, value: true });
    await browser.visit('http://none.test/');
    expect(await browser.loadScript('http://moved.test/')).toEqual(['https://elsewhere.test/']);
    expect(await browser.loadScript('http://mixed.test/')).toEqual(['https://mixed.test/']);
  });

  it('lets an exclusion cover subdomains, any port and a trailing dot', async () => {
    await browser.send('exclude', { sites: ['HTTP://Wild.test.:8080/path'], until: 'always' });
    for (const url of ['http://r4nd0m.wild.test/', 'http://wild.test/', 'http://wild.test./'])
      expect(await browser.visit(url)).toEqual([url]);
  });

  it("lets an exclusion cover the tab's frame tree, and no other tab", async () => {
    browser.serve('http://none.test/', '<iframe src="http://frame.test/"></iframe>');
    browser.serve('http://frame.test/', '<img src="http://cdn.test/image">');
    await browser.send('exclude', { sites: ['none.test'], until: 'always' });
    expect(await browser.visit('http://none.test/')).toEqual([
      'http://none.test/',
      'http://frame.test/',
      'http://cdn.test/image',
    ]);
    await browser.send('exclude', { sites: ['cdn.test'], until: 'always' });
    await browser.visit('http://other.test/');
    expect(await browser.loadScript('http://cdn.test/image')).toEqual(['https://cdn.test/image']);
  });
}

export function httpsOnlyMode(browser) {
  const switchOn = () => browser.send('setLevel', { level: 'strict' });
  const openSocket = (url) =>
    browser.watch(() =>
      browser.page.evaluate((target) => new Promise((done) => (new WebSocket(target).onclose = () => done(1))), url),
    );

  it('lets no plaintext out, whatever a ruleset excludes', async () => {
    await switchOn();
    const urls = LEFT.slice(0, -2).map(([, url]) => url);
    for (const url of urls) expect(await browser.visit(url)).toEqual([url.replace('http', 'https')]);
    await browser.visit('http://intranet/');
    for (const url of urls) expect(await browser.loadScript(url)).toEqual([url.replace('http', 'https')]);
    expect(await browser.loadScript('http://swap.test/')).toEqual(['https://secure.swap.test/']);
  });

  it('stops plain WebSockets', async () => {
    await browser.visit('http://intranet/');
    expect(await openSocket('ws://none.test/chat')).toMatchObject([{ url: 'ws://none.test/chat' }]);
    await switchOn();
    expect((await openSocket('ws://none.test/chat')).map(({ url }) => url)).toEqual(
      browser.name === 'firefox' ? ['wss://none.test/chat'] : [],
    );
    expect(await openSocket('ws://intranet/chat')).toMatchObject([{ url: 'ws://intranet/chat' }]);
  });

  it('exempts local hosts, probes and exclusions', async () => {
    await switchOn();
    await browser.send('exclude', { sites: ['none.test'], until: 'always' });
    const hosts = [
      '192.168.1.1',
      '10.0.0.1:8080',
      '172.20.0.1',
      '127.0.0.1',
      '[::1]',
      '[fd00::1]',
      'router',
      'a.localhost',
      'nas.local',
      'a.home.arpa',
      'a.internal',
      'neverssl.com',
      'www.none.test',
    ];
    for (const host of hosts) expect(await browser.visit(`http://${host}/`)).toEqual([`http://${host}/`]);
    expect(await browser.visit('http://172.32.0.1/')).toEqual(['https://172.32.0.1/']);
  });
}
