import { setTimeout as pause } from 'node:timers/promises';
import { expect, it } from 'vitest';
import { addressOf, textOf, until } from '../../support/driver.js';
import { NO_SCREEN } from '../../support/suites.js';

/** What a yes means. A browser remembers a fallback, so each test has its own host. */
export function consent(browser) {
  // It must be a boolean, as `skip(undefined)` skips.
  const asks = () => browser.options.asksBeforeHttp === true;
  const redirect = (from, location, own = browser) =>
    own.serve(from, (response) => response.writeHead(302, { location }).end());
  const lastSeen = (url, own = browser) => until(url, () => own.network.seen.findLast((seen) => seen.url === url));
  const credentialsOf = ({ headers }) => ({ cookie: headers.cookie, referer: headers.referer });

  /** To whichever question an unknown host gets. */
  async function sayYes(button = '#continue') {
    if (!asks()) return browser.warning().then(() => browser.click(browser.page, button));
    await until('its question', () =>
      browser.page.evaluate(() => location.protocol === 'chrome-error:' && performance.now() > 1200),
    );
    return browser.sayYesToChromium();
  }
  async function setCookies(host, own = browser) {
    const cookies = ['strict=1; SameSite=Strict', 'lax=1; SameSite=Lax'];
    own.serve(`https://${host}/set`, (response) => response.setHeader('set-cookie', cookies).end('Set'));
    await own.goto(`https://${host}/set`);
  }
  /** From a plain page, as a secure one sends no `Referer` to HTTP anyway. */
  const followFromPlain = (url, own = browser) => own.follow(url, own.page, 'http://links.test');

  it('sends after a yes what the link alone would have sent, and Back leads to the link', async ({ skip }) => {
    skip(asks() && !browser.screen, NO_SCREEN);
    const control = await browser.control();
    for (const own of [browser, control]) {
      await setCookies('cookies.org', own);
      own.network.breakHttps('cookies.org', 'refused');
    }
    await followFromPlain('http://cookies.org/a', control);
    const start = await followFromPlain('http://cookies.org/a');
    await sayYes();
    const bare = credentialsOf(await lastSeen('http://cookies.org/a', control));
    expect([credentialsOf(await lastSeen('http://cookies.org/a')), bare]).toEqual([
      bare,
      { cookie: 'lax=1', referer: 'http://links.test/' },
    ]);
    await browser.arrivesAt('http://cookies.org/a');
    await browser.pressBack();
    await browser.arrivesAt(start);
  });

  it.for([
    ['refused', 'www.shop-link.org', 'http://links.test/'],
    // A silent load has no entry in the history to resume, unless Chromium's question has made one.
    ['hangs', 'www.shop-typed.org', undefined],
  ])("gives a bare domain's twin no Strict cookie when its HTTPS is: %s", async ([fault, twin, referer]) => {
    const control = await browser.control();
    for (const own of [browser, control]) await setCookies(twin, own);
    await followFromPlain(`https://${twin}/b`, control);
    browser.network.breakHttps(twin.slice(4), fault);
    const start = await followFromPlain(`http://${twin.slice(4)}/b`);
    const bare = credentialsOf(await lastSeen(`https://${twin}/b`, control));
    expect(bare.cookie).toBe('lax=1');
    expect(credentialsOf(await lastSeen(`https://${twin}/b`))).toEqual({
      ...bare,
      referer: asks() ? bare.referer : referer,
    });
    await browser.arrivesAt(`https://${twin}/b`);
    await browser.pressBack();
    await browser.arrivesAt(start);
  });

  it.for(['a redirect', 'a script'])(
    'sends no plaintext after a sign-in page that came by %s',
    async (way, { skip }) => {
      skip(asks() && !browser.screen, NO_SCREEN);
      const [host, login] = [`behind-${way.slice(2)}.org`, 'http://login.test/'];
      browser.network.breakHttps(host, 'refused');
      if (way === 'a redirect') redirect(`http://${host}/`, login);
      else browser.serve(`http://${host}/`, `<script>location.replace('${login}')</script>`);
      await browser.follow(`http://${host}/`);
      await sayYes();
      await browser.arrivesAt(login);
      await expect.poll(() => browser.allowances()).toMatchObject([{ host, reach: 'fallback' }]);

      browser.network.faults.clear();
      browser.network.seen.length = 0;
      await browser.follow(`http://${host}/later`);
      await browser.arrivesAt(`https://${host}/later`);
      expect(browser.seen(`http://${host}`)).toEqual([]);
      await expect.poll(() => browser.allowances()).toEqual([]);
    },
  );

  it('asks once about a mail tracker', async ({ skip }) => {
    skip(asks() && !browser.screen, NO_SCREEN);
    browser.network.breakHttps('tracker.org', 'refused');
    for (const number of [1, 2]) redirect(`http://tracker.org/${number}`, `https://news.test/${number}`);
    await browser.follow('http://tracker.org/1');
    await sayYes();
    await browser.arrivesAt('https://news.test/1');
    await expect.poll(() => browser.allowances()).toMatchObject([{ reach: 'fallback' }]);
    await browser.follow('http://tracker.org/2');
    await browser.arrivesAt('https://news.test/2');
  });

  it('gives a site its HTTPS again once that works', async ({ skip }) => {
    skip(asks() && !browser.screen, NO_SCREEN);
    browser.network.breakHttps('gains.org', 'refused');
    await browser.follow('http://gains.org/1');
    await sayYes();
    await expect.poll(() => browser.allowances()).toHaveLength(1);
    await browser.arrivesAt('http://gains.org/1');
    await browser.page.evaluate(() => (document.cookie = 'mine=1'));
    browser.network.faults.clear();
    await browser.begin('http://gains.org/2');
    await expect.poll(() => browser.allowances()).toEqual([]);
    expect((await lastSeen('https://gains.org/')).headers.cookie).toBeUndefined();
  });
}

/** Upshift's own question, which "Ask before HTTP" would come before. */
export function theQuestion(browser) {
  it("is skipped by the browser's own Back", async () => {
    browser.network.breakHttps('back.org', 'refused');
    const start = await browser.follow('http://back.org/');
    await browser.warning();
    await browser.pressBack();
    await browser.arrivesAt(start);
  });

  it.each([1, 2])('goes back past pages that redirect by script: %i', async (count) => {
    browser.network.breakHttps(`relayed-${count}.org`, 'refused');
    for (let number = 1; number <= count; number++) {
      const next = number < count ? `https://relay.test/${number + 1}` : `http://relayed-${count}.org/`;
      browser.serve(
        `https://relay.test/${number}`,
        `<script>onpageshow = () => setTimeout(() => (location.href = '${next}'), 200)</script>`,
      );
    }
    const start = await browser.follow('https://relay.test/1');
    await browser.warning();
    await browser.click(browser.page, '#back');
    // To the browser, a driver's script in the page would make its redirect the user's own.
    await expect.poll(() => browser.tabUrls()).toContain(start);
  });

  it('answers for all tabs that wait on it, each of which names the host, but "just this once" for no other, and stores nothing of that', async () => {
    browser.network.breakHttps('many.org', 'refused');
    const [first, second] = [browser.page, await browser.browser.newPage()];
    await browser.follow('http://many.org/1', first);
    await browser.warning(first);
    await browser.follow('http://many.org/2', second);
    await browser.warning(second);
    expect(await first.evaluate(() => document.title)).toContain('many.org');
    await browser.click(second, '#tab');
    await browser.arrivesAt('http://many.org/2', second);
    // A driver keeps every tab visible and in focus.
    const showFirst = () =>
      first.bringToFront().then(() => first.evaluate(() => void setTimeout(() => dispatchEvent(new Event('focus')))));
    await showFirst();
    await pause(1000);
    expect(browser.seen('http://many.org/1')).toEqual([]);
    expect(await browser.api(async (api) => JSON.stringify(await api.storage.local.get()))).not.toContain('many.org');

    const third = await browser.browser.newPage();
    await browser.follow('http://many.org/3', third);
    await until('its question', async () => (await browser.warnings()).length === 2);
    await browser.warning(third);
    await browser.click(third, '#continue');
    await browser.arrivesAt('http://many.org/3', third);
    if (browser.seen('http://many.org/1').length === 0) await showFirst();
    await browser.arrivesAt('http://many.org/1', first);
  });

  it.each(['width=400,height=400', ''])(
    'lets a sign-in window answer the page that opened it (%s)',
    async (features) => {
      const host = `sign-in-${features.length}.org`;
      browser.network.breakHttps(host, 'refused');
      browser.serve(`http://${host}/`, `<script>opener.postMessage('Signed in', '*')</script>`);
      browser.serve(
        'https://app.test/',
        `<button onclick="open('http://${host}/', '_blank', '${features}')">In</button><script>onmessage = ({ data }) => (document.title = data)</script>`,
      );
      await browser.goto('https://app.test/');
      await browser.click(browser.page, 'button');
      const question = await browser.pageWith('main:not([hidden]) #continue');
      await browser.clickAway(question, '#continue');
      await expect.poll(() => browser.page.title()).toBe('Signed in');
    },
  );

  it('says so where the browser forbids HTTP, and stores nothing', async () => {
    browser.serve('https://pinned.org/', (response) =>
      response.setHeader('strict-transport-security', 'max-age=600').end('A'),
    );
    await browser.goto('https://pinned.org/');
    browser.network.breakHttps('pinned.org', 'refused');
    const start = await browser.follow('http://pinned.org/a');
    expect(await browser.warning()).not.toContain('small or old');
    await browser.warningAfter('#continue');
    expect(await textOf(browser.page, '#headline')).toBe('Your browser does not allow HTTP for pinned.org');
    expect([await textOf(browser.page, '#ways'), browser.seen('http://pinned.org')]).toEqual([
      expect.not.stringContaining('Continue'),
      [],
    ]);
    expect(await browser.api(async (api) => (await api.storage.session.get()).session.allowances)).toEqual([]);
    await browser.click(browser.page, '#back');
    await browser.arrivesAt(start);
  });

  it('goes on by itself when a silent server answers', async () => {
    browser.network.breakHttps('wakes.org', 'hangs');
    await browser.follow('http://wakes.org/a');
    expect(await browser.warning()).toContain('wakes.org has not answered yet');
    browser.network.faults.clear();
    browser.network.cutConnections();
    await browser.arrivesAt('https://wakes.org/a');
    expect(browser.seen('http://wakes.org')).toEqual([]);
  });

  it('is not asked of a page that goes back to HTTP every few seconds, for which the popup offers HTTP', async () => {
    browser.serve('https://plain.test/score', '<meta http-equiv="refresh" content="2; url=http://plain.test/score">');
    await browser.visit('https://none.test/');
    const tabId = await browser.tabId();
    await browser.begin('http://plain.test/score');
    await until('six rounds', () => browser.seen('/score').length > 5, 30);
    await expect
      .poll(async () => (await browser.view(tabId)).page)
      .toMatchObject({ verdict: 'bouncing', offersHttp: true });
    expect(await browser.warnings()).toEqual([]);
  });

  it('is not asked of a long chain of redirects, each back to HTTP', async () => {
    for (let i = 0; i < 8; i++)
      browser.serve(`https://plain.test/${i}`, (response) =>
        response.writeHead(302, { location: `http://plain.test/${i + 1}` }).end(),
      );
    await browser.follow('http://plain.test/0');
    await browser.arrivesAt('https://plain.test/8');
  });

  it("keeps a form's text from an old encoding through a reload, lists no hidden field, and reports the host that failed", async () => {
    const form =
      '<form method="post" action="http://plain.test/pay"><input type="hidden" name="token" value="t"><input name="sum" value="&pound;5"><button>Pay</button></form>';
    browser.serve('http://none.test/', (response) =>
      response.setHeader('content-type', 'text/html; charset=iso-8859-1').end(form),
    );
    await browser.visit('http://none.test/');
    browser.network.breakHttps('plain.test', 'refused');
    await browser.clickAway(browser.page, 'button');
    const warning = await browser.pageWith('main:not([hidden]) #form');
    const typed = () =>
      warning
        .evaluate(() => !window.isOld && [...document.querySelectorAll('#typed textarea')].map(({ value }) => value))
        .catch(() => []);
    await expect.poll(typed).toEqual(['£5']);
    await browser.leaveBy(() => void ((window.isOld = true), setTimeout(() => location.reload())), null, warning);
    await expect.poll(typed).toEqual(['£5']);
    await warning.evaluate(() => document.querySelector('#help').click());
    // Firefox's driver does not see a page that an extension's page has opened.
    const opened = await until('the help', () =>
      browser.api(async (api) =>
        (await api.runtime.getContexts({})).find(({ documentUrl }) => documentUrl?.includes('/help/')),
      ),
    );
    await browser.api((api, tabId) => api.tabs.remove(tabId), opened.tabId);
    const help = await browser.open(opened.documentUrl.replace(browser.browser.origin, ''));
    expect(await help.evaluate(() => document.querySelector('#report').value)).toMatch(
      /Site: plain\.test\nPage: failed/,
    );
  });

  it('goes back to a form that opens a new tab, and closes that tab', async () => {
    browser.serve(
      'http://none.test/',
      '<form method="post" target="_blank" action="http://plain.test/pay"><button>Pay</button></form>',
    );
    await browser.visit('http://none.test/');
    browser.network.breakHttps('plain.test', 'refused');
    await browser.click(browser.page, 'button');
    await browser.clickAway(await browser.pageWith('main:not([hidden]) #form'), '#back');
    await expect.poll(async () => (await browser.tabUrls()).filter((url) => url?.includes('/pay'))).toEqual([]);
    expect(await addressOf(browser.page)).toBe('http://none.test/');
  });

  it('leads on from the source of a page, and shows the source', async () => {
    browser.network.breakHttps('source.org', 'refused');
    await browser.visit('https://none.test/');
    await browser.api(
      (api, tabId) => api.tabs.update(tabId, { url: 'view-source:http://source.org/' }),
      await browser.tabId(),
    );
    await browser.clickAway(await browser.pageWith('main:not([hidden]) #continue'), '#continue');
    await until('the request', () => browser.seen('http://source.org/').length);
    if (browser.name === 'firefox')
      await expect
        .poll(() => browser.browser.privileged('return gBrowser.currentURI.spec'))
        .toBe('view-source:http://source.org/');
    else await expect.poll(() => textOf(browser.page, 'body')).toContain('<!doctype html>');
  });
}
