import { setTimeout as pause } from 'node:timers/promises';
import { expect, it } from 'vitest';
import { until } from '../../support/driver.js';
import { mark, oldPagesIn, pageWith, script, STYLE } from '../../support/old-page.js';

export function repairing(browser) {
  const { open, ran, isStyled, contents } = oldPagesIn(browser);

  it('stays bare in the browser alone', async () => {
    const control = await browser.control();
    control.serve('https://aged.org/', pageWith(STYLE + script('http://aged.org/a.js')));
    expect(await control.visit('https://aged.org/')).toEqual(['https://aged.org/']);
  });

  it.each([
    ['a secure link', 'https://aged.org/a', 'https://aged.org/a'],
    ['a plain link', 'http://aged.org/b', 'https://aged.org/b'],
    ['a link that acts', 'http://aged.org/cart.php?action=add&item=42', 'https://aged.org/cart.php?action=add&item=42'],
    ['a link that looks secret', 'http://aged.org/a?token=1&fbclid=2', 'https://aged.org/a?token=1&fbclid=2'],
    ['a refresh', 'https://aged.org/refresh', 'https://aged.org/c'],
    ['another port', 'https://aged.org:8443/d', 'https://aged.org:8443/d'],
  ])('is repaired after %s, with one request and no plaintext', async (_, link, url) => {
    browser.serve('https://aged.org/refresh', '<meta http-equiv="refresh" content="0; url=/c">');
    const html = `${STYLE}${script('http://listed.org/a.js')}${mark('b')}<form action="http://letters.org/"></form>`;
    browser.serve(url, pageWith(html));
    await browser.follow(link);
    await expect.poll(ran).toEqual(['a', 'b']);
    await expect.poll(isStyled).toBe(true);
    await pause(300);
    expect(
      browser
        .seen('.org')
        .filter((one) => !one.endsWith('refresh'))
        .sort(),
    ).toEqual([url, 'https://listed.org/a.js', 'https://styles.org/a.css'].sort());
  });

  it.each(['listed.org', 'unknown.org'])('reads a script from %s in the encoding that its tag names', async (host) => {
    contents['greek.js'] = 'var π = "π"; ran.push(π)';
    await open(script(`http://${host}/greek.js`, 'charset="utf-8"'), undefined, {
      'content-type': 'text/html; charset=latin1',
    });
    await expect.poll(ran).toEqual(['π']);
  });

  it('is repaired while a picture hangs, and keeps what was typed', async () => {
    browser.serve('https://aged.org/never', () => undefined);
    browser.serve('https://frames.org/', '<input>');
    const { url } = await open(`${STYLE}<input><iframe src="http://frames.org/"></iframe><img src="/never">`);
    await expect.poll(isStyled).toBe(true);
    await browser.type(browser.page, 'input', 'A letter');
    await until('the frame', () => browser.seen('https://frames.org/').length);
    expect([await browser.page.evaluate(() => document.querySelector('input').value), browser.seen(url)]).toEqual([
      'A letter',
      [url],
    ]);
  });

  it.each([
    ['an import', '<style>@import url(http://styles.org/a.css);</style>'],
    ['an import in an import', '<link rel="stylesheet" href="http://aged.org/outer.css">'],
    ['a base', '<base href="http://styles.org/"><link rel="stylesheet" href="a.css">'],
  ])('gets its style from %s', async (_, html) => {
    contents['outer.css'] = '@import "http://aged.org/middle.css";';
    contents['middle.css'] = '@import "http://styles.org/a.css";';
    await open(html);
    await expect.poll(isStyled).toBe(true);
  });

  it.each([
    ['a sheet', STYLE],
    ['an import', '<style>@import url(http://styles.org/a.css); b { color: red }</style>'],
    ['an import in a sheet that is cached', '<link rel="stylesheet" href="/own-answer.css">'],
    ['an import in an import', '<style>@import "/own-answer.css";</style>'],
    ["an import in a sheet's import", '<link rel="stylesheet" href="/imports.css">'],
  ])("gets its style from %s again, on a reload and on the site's next page", async (_, html) => {
    const headers = { 'content-type': 'text/css', 'cache-control': 'max-age=600' };
    browser.serve('https://aged.org/own-answer.css', (response) =>
      response.writeHead(200, headers).end('@import "http://styles.org/a.css";'),
    );
    contents['imports.css'] = '@import "/own-answer.css";';
    browser.serve('https://aged.org/next', pageWith(html));
    const { url } = await open(html);
    await expect.poll(isStyled).toBe(true);
    await browser.page.reload();
    await expect.poll(isStyled).toBe(true);
    await browser.visit('https://aged.org/next');
    await expect.poll(isStyled).toBe(true);
    expect([browser.seen(url).length, browser.seen('http://styles.org')]).toEqual([2, []]);
  });

  it.each([
    ['a frame', '<iframe src="http://parts.org/a.svg"></iframe>'],
    ['a frameset', '<iframe src="/frameset"></iframe>'],
    ['a srcset', '<img srcset="http://parts.org/a.svg 1x, http://parts.org/b.svg 4x">'],
    ['a picture', '<picture><source srcset="http://parts.org/a.svg"><img src="data:,"></picture>'],
    ['a font', '<style>@font-face { font-family: A; src: url(http://parts.org/a.svg) } p { font-family: A }</style>'],
  ])('proves old by %s alone', async (_, html) => {
    browser.serve('https://aged.org/frameset', '<frameset><frame src="http://parts.org/a.svg"></frameset>');
    await open(html);
    await expect.poll(() => browser.seen('parts.org')).toEqual(['https://parts.org/a.svg']);
  });

  it("is repaired when it comes from a service worker's cache", async () => {
    contents['worker.js'] = `addEventListener('fetch', (event) => event.request.url.endsWith('/cached') &&
      event.respondWith(new Response(${JSON.stringify(pageWith(STYLE))}, { headers: { 'content-type': 'text/html' } })))`;
    await browser.visit('https://offline.org/');
    await browser.page.evaluate(() =>
      navigator.serviceWorker.register('/worker.js').then(() => navigator.serviceWorker.ready.then(() => 1)),
    );
    await browser.begin('https://offline.org/cached');
    await expect.poll(isStyled).toBe(true);
    expect(browser.seen('/cached')).toEqual([]);
  });

  it('is repaired although it has taken the names of built-ins', async () => {
    const names = `<script>var URL = 'a', Promise = 1, Blob = 2, Event = 3; function Map() {}
      Array.from = null; Array.prototype.toJSON = () => 1; document.write = () => ran.push('own write')</script>`;
    // The driver itself cannot run in such a page.
    const tell = `<script>fetch('/ran/' + ran)</script>`;
    await open(`${names}\n${STYLE}${script('http://listed.org/a.js')}${mark('b')}${tell}`);
    await expect.poll(() => browser.seen('/ran/')).toEqual(['https://aged.org/ran/a,b']);
    await expect.poll(() => browser.seen('a.css')).toHaveLength(1);
  });
}

export function repairsOfScripts(browser) {
  const { open, ran, contents } = oldPagesIn(browser);
  const loader = (src, more = '') => `<script>
    var added = document.createElement('script'); added.src = '${src}'; ${more}
    added.addEventListener('load', () => ran.push('load')); added.addEventListener('error', () => ran.push('error'));
    document.body.append(added)</script>`;
  const EVENTS = `<script>document.addEventListener('DOMContentLoaded', () => ran.push('parsed'));
    onload = () => ran.push('loaded')</script>\n`;

  it('keep their order on the own host and on known ones, and can write', async () => {
    contents['writes.js'] = `document.write('<i>Written</i>${script('http://listed.org/c.js').replace('</', '<\\/')}')`;
    const sources = ['http://aged.org/a.js', '/b.js', 'http://listed.org/writes.js'];
    await open(sources.map((src) => script(src)).join('') + mark('d'));
    await expect.poll(ran).toEqual(['a', 'b', 'c', 'd']);
    expect(
      await browser.page.evaluate(() => [document.querySelector('i').textContent, document.scripts.length]),
    ).toEqual(['Written', 6]);
  });

  it('tell a loader of their load, and of no error', async () => {
    await open(`<body>${loader('http://unknown.org/a.js')}`);
    await expect.poll(ran).toEqual(['a', 'load']);
  });

  it('run before DOMContentLoaded if they are deferred', async () => {
    await open(EVENTS + script('http://listed.org/a.js', 'defer') + script('http://listed.org/b.js', 'type="module"'));
    await expect.poll(ran).toEqual(['a', 'b', 'parsed', 'loaded']);
  });

  it('do not erase a page that is still coming when a loader keeps their order', async () => {
    const timed = loader('http://listed.org/a.js', 'added.async = false;').replace(
      /(?<=<script>)[^]*(?=<\/)/,
      'setTimeout(() => { $& }, 100)',
    );
    browser.serve('https://aged.org/chunks', async (response) => {
      response.write(pageWith(`${' '.repeat(2000)}<body>${timed}`) + '\n');
      await pause(1500);
      response.end(mark('end'));
    });
    await browser.follow('https://aged.org/chunks');
    await expect.poll(async () => (await ran()).sort()).toEqual(['a', 'end', 'load']);
  });

  it('do not erase a page by writing too late', async () => {
    contents['writes.js'] = `document.open(); document.write('Only this'); ran.push('writes')`;
    await open(script('http://unknown.org/writes.js', `onload="document.write('Only this')"`));
    await expect.poll(ran).toEqual(['writes']);
    expect(await browser.page.evaluate(() => document.body.innerText.trim())).toBe('Old');
  });

  it("do not run over the page's own fallback", async () => {
    const fallback = `<script>ran.length || document.write('<script src="/library.js"><\\/script>')</script>`;
    await open(script('http://unknown.org/library-1.2.js') + fallback + mark('end'));
    await expect.poll(ran).toEqual(['library', 'end']);
    await pause(1000);
    expect(await ran()).toEqual(['library', 'end']);
  });

  it('hold no page up on an unknown host that is silent, and nor does any other part', async () => {
    browser.network.breakHttps('silent.org', 'hangs');
    const parts = `<link rel="stylesheet" href="http://silent.org/a.css"><style>@import "http://silent.org/b.css";</style>
      ${script('http://silent.org/a.js')}${script('http://silent.org/b.js', 'defer')}${script('http://silent.org/c.js', 'async')}
      <iframe src="http://silent.org/"></iframe><img srcset="http://silent.org/a.svg">`;
    const { tabId } = await open(EVENTS + parts + mark('end'));
    await expect.poll(ran).toEqual(['end', 'parsed', 'loaded']);
    // The page has ended before its host counts as silent.
    expect((await browser.view(tabId)).page.missing).toEqual([]);
    await expect.poll(async () => (await browser.view(tabId)).page.missing).toEqual(['silent.org']);
  });

  it('are given up on a known host that is silent, and the page gets their error', async () => {
    browser.network.breakHttps('listed.org', 'hangs');
    const sources = ['a', 'b'].map((name) =>
      script(`http://listed.org/${name}.js`, `onerror="ran.push('no ${name}')"`),
    );
    await open(sources.join('') + mark('end'));
    await expect.poll(ran).toEqual(['no a', 'no b', 'end']);
  });

  it('are not tried again once they have failed over HTTPS', async () => {
    for (const host of ['aged', 'listed', 'unknown'])
      browser.serve(`https://${host}.org/own-answer.js`, (response) => response.writeHead(404).end());
    await open(`${script('http://aged.org/own-answer.js')}\n${script('http://listed.org/own-answer.js')}
      <body>${loader('http://unknown.org/own-answer.js')}`);
    await expect.poll(ran).toEqual(['error']);
    await pause(1000);
    // Firefox hides another origin's failure from a preload, so the script itself must find it.
    expect(browser.seen('own-answer')).toHaveLength(browser.name === 'firefox' ? 5 : 3);
  });

  it.each([
    ['a CSP', "script-src 'self' 'unsafe-inline' http://aged.org", ''],
    ['an integrity', '', 'integrity="sha256-47DEQpj8HBSa+/TImW+5JCeuQeRkm5NMpJWZG3hSuFU=" crossorigin'],
    ['Trusted Types', "require-trusted-types-for 'script'", ''],
  ])('stay blocked by %s, and the rest of the page goes on', async (_, policy, more) => {
    await open(script('http://listed.org/a.js', more) + mark('end'), undefined, { 'content-security-policy': policy });
    await expect.poll(ran).toEqual(['end']);
    await pause(1000);
    expect([await ran(), await browser.page.evaluate(() => document.body.innerText.trim())]).toEqual([['end'], 'Old']);
  });
}

export function whatIsLeftAlone(browser) {
  const { open, ran, isStyled } = oldPagesIn(browser);
  const SNAPSHOT = `<script>var builtIns = () => [fetch, WebSocket, XMLHttpRequest.prototype.open, document.write];
    var before = builtIns(); var changes = 0; var events = 0; addEventListener('upshift:to-relay', () => events++);
    addEventListener('load', () => new MutationObserver(() => changes++).observe(document, { subtree: true, attributes: true, childList: true }))</script>`;

  it.each([
    [
      'a healthy page',
      '<img src="http://pictures.org/dead"><a href="http://a.org/">A</a><form action="http://a.org/"></form>',
      {},
    ],
    [
      'local addresses and other ports',
      ['192.168.1.1', 'printer.lan', 'fritz.box', 'a.org:8080']
        .map((host) => `${script(`http://${host}/a.js`)}<iframe src="http://${host}/"></iframe>`)
        .join(''),
      {},
    ],
    [
      'a page that upgrades its own parts',
      `${STYLE}<iframe src="http://slow.org/"></iframe>`,
      { 'content-security-policy': 'upgrade-insecure-requests' },
    ],
  ])('changes nothing, and says nothing, in %s', async (_, html, headers) => {
    browser.serve('https://slow.org/', (response) => setTimeout(() => response.end(), 500));
    const { url } = await open(SNAPSHOT + html, undefined, headers);
    await browser.arrivesAt(url);
    await pause(500);
    const state = '[builtIns().every((one, i) => one === before[i]), changes, events]';
    expect(await browser.page.evaluate(state)).toEqual([true, 0, 0]);
    expect(browser.seen('https:').filter((one) => /192|\.lan|fritz|8080/.test(one))).toEqual([]);
    expect(browser.seen('slow.org').length).toBeLessThan(2);
  });

  it("leaves an old page's forms and links as they are", async () => {
    await open(
      `${STYLE}<a href="http://aged.org:8080/a">On</a><form method="post" action="http://plain-only.org/"></form>`,
    );
    await expect.poll(isStyled).toBe(true);
    expect(await browser.page.evaluate(() => document.forms[0].action)).toBe('http://plain-only.org/');
    await browser.click(browser.page, 'a');
    await browser.arrivesAt('http://aged.org:8080/a');
  });

  it.each([
    ['its switch', 'setFlag', { flag: 'repairPages', value: false }, 0],
    ['the main switch', 'setFlag', { flag: 'enabled', value: false }, 0],
    ['an exclusion', 'exclude', { sites: ['aged.org'], until: 'always' }, 0],
    ['an exclusion for the session', 'exclude', { sites: ['aged.org'], until: 'session' }, 1],
  ])('is taken away by %s, also from the frames of other sites', async (_, command, input, speaks) => {
    await browser.send(command, input);
    browser.serve(
      'https://frames.org/',
      `${STYLE}${script('http://frames.org/a.js')}<img src="/end.svg" loading="lazy">`,
    );
    await open(
      `${SNAPSHOT}${STYLE}${script('http://aged.org/a.js')}${mark('end')}<iframe src="https://frames.org/"></iframe>`,
    );
    await until('the frame', () => browser.seen('end.svg').length);
    await pause(500);
    expect([await ran(), browser.seen('/a.'), await browser.page.evaluate('Math.min(events, 1)')]).toEqual([
      ['end'],
      [],
      speaks,
    ]);
  });

  it('asks about a page that sends itself back to HTTP', async () => {
    browser.serve(
      'https://back.org/',
      pageWith(`${STYLE}<script>onload = () => (location = 'http://back.org/')</script>`),
    );
    await browser.follow('http://back.org/');
    expect(await browser.warning()).toContain('keeps going back to HTTP');
    expect(browser.seen('back.org').length).toBeLessThan(12);
  });
}
