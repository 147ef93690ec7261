import { setTimeout as pause } from 'node:timers/promises';
import { expect, it } from 'vitest';
import { textOf, until } from '../../support/driver.js';

const STYLE = '<link rel="stylesheet" href="http://styles.org/a.css">';

/** A host stays mended until the browser closes, so each test has its own. */
export function mending(browser) {
  async function open(url, html) {
    browser.serve(url.replace('http:', 'https:'), html);
    await browser.visit('https://links.test/');
    const tabId = await browser.tabId();
    await browser.begin(url);
    return tabId;
  }
  const verdictIn = (tabId) => expect.poll(async () => (await browser.view(tabId)).page?.verdict);
  const iconIn = (tabId) => expect.poll(() => browser.api((api, id) => api.action.getTitle({ tabId: id }), tabId));
  const popupFor = (tabId) => browser.open(`src/popup/index.html?tab=${tabId}`);

  it('reloads a bare page once, with no plaintext, says so, and can undo it', async () => {
    const control = await browser.control();
    control.serve('https://bare.org/', STYLE);
    expect(await control.visit('https://bare.org/')).toEqual(['https://bare.org/']);
    const tabId = await open('http://bare.org/', STYLE);
    await verdictIn(tabId).toBe('mended');
    expect(browser.seen('.org/')).toEqual(['https://bare.org/', 'https://bare.org/', 'https://styles.org/a.css']);

    await browser.click(await popupFor(tabId), '#mending button').catch(() => undefined);
    await verdictIn(tabId).toBe('blocked');
    await pause(500);
    expect(browser.seen('.org/').slice(3)).toEqual(['https://bare.org/']);
  });

  it('requests a healthy page once, also one that upgrades its own parts', async () => {
    const own = `<meta http-equiv="Content-Security-Policy" content="upgrade-insecure-requests">${STYLE}`;
    await open('http://healthy.org/own', own);
    await until('the style', () => browser.seen('a.css').length);
    await pause(1000);
    const tabId = await open(
      'http://healthy.org/',
      '<img src="http://pictures.org/a.svg"><a href="http://other.org/">A link</a>',
    );
    await pause(3500);
    expect([browser.seen('healthy.org'), (await browser.view(tabId)).page.mending]).toEqual([
      ['https://healthy.org/own', 'https://healthy.org/'],
      'off',
    ]);
  });

  it.each([
    ['a one-time link', 'http://once.org/a?token=1', ''],
    ['a page that talks to a local device', 'http://device.org/', '<script src="http://192.168.1.1/a.js"></script>'],
    ['a page with a form for an unknown host', 'http://forms.org/', '<form action="http://unknown.org/"></form>'],
    ['a page with a link to another port', 'http://ports.org/', '<a href="http://ports.org:8080/">A link</a>'],
  ])('leaves %s to a button', async (_, url, more) => {
    const tabId = await open(url, STYLE + more);
    await verdictIn(tabId).toBe('blocked');
    await iconIn(tabId).toContain('did not load');
    const popup = await popupFor(tabId);
    expect([await textOf(popup, '#headline'), browser.seen(new URL(url).host).length]).toEqual([
      'Parts of this page were blocked',
      1,
    ]);
    await browser.click(popup, '#mending button').catch(() => undefined);
    await until('the style', () => browser.seen('https://styles.org/a.css').length);
  });

  it('does not reload a page that the user has typed in', async () => {
    let finish;
    browser.serve('https://typed.org/slow.svg', (response) => (finish = () => response.end()));
    const tabId = await open('http://typed.org/', `${STYLE}<input><img src="/slow.svg">`);
    await until('the picture', () => finish);
    await browser.page.bringToFront();
    await browser.page.type('input', 'A letter');
    finish();
    await verdictIn(tabId).toBe('blocked');
    await pause(500);
    expect(browser.seen('typed.org/')).toEqual(['https://typed.org/', 'https://typed.org/slow.svg']);
  });

  it("does not reload a form's result", async () => {
    browser.serve('https://listed.org/paid', STYLE);
    browser.serve(
      'http://none.test/',
      '<form method="post" action="http://listed.org/paid"><button>Pay</button></form>',
    );
    await browser.visit('http://none.test/');
    const tabId = await browser.tabId();
    await browser.click(browser.page, 'button');
    await verdictIn(tabId).toBe('blocked');
    await expect(browser.send('mend', { tabId, isOn: true })).rejects.toThrow('the answer to a form');
    await browser.send('mend', { tabId, isOn: false }).catch(() => undefined);
    expect(browser.seen('/paid')).toHaveLength(1);
  });

  it('looks at a secure page only when the popup opens, and names a picture that has no HTTPS', async () => {
    browser.network.breakHttps('no-pictures.org', 'refused');
    browser.serve('https://direct.org/', `${STYLE}<img src="http://no-pictures.org/a.png">`);
    await browser.visit('https://direct.org/');
    const tabId = await browser.tabId();
    expect((await browser.view(tabId)).page.verdict).not.toBe('blocked');
    const popup = await popupFor(tabId);
    await expect.poll(() => textOf(popup, '#headline')).toBe('Parts of this page were blocked');
    // Allowing the picture's host would not help a secure page.
    await expect.poll(async () => (await textOf(popup, '#failed')).trim()).toBe('no-pictures.org');
  });

  it('leaves a page alone that cannot be looked at', async () => {
    browser.serve('https://files.org/a.txt', (response) => response.setHeader('content-type', 'text/plain').end(STYLE));
    const tabId = await open('http://files.org/a.txt', '');
    await browser.arrivesAt('https://files.org/a.txt');
    expect([await textOf(await popupFor(tabId), '#status'), browser.seen('.org/')]).toEqual([
      '',
      ['https://files.org/a.txt'],
    ]);
  });
}

export function errorStatus(browser) {
  const answer = (host, status, headers = {}, body = '<h1>No</h1>') =>
    browser.network.responders.add(
      ({ url }, response) => url.startsWith(`https://${host}/`) && response.writeHead(status, headers).end(body),
    );

  it.each([
    [404, '<h1>No</h1>'],
    [525, ''],
  ])('asks about an unknown host whose HTTPS gives only %s', async (status, body) => {
    const host = `only-${status}.org`;
    answer(host, status, {}, body);
    await browser.send('resetStats');
    await browser.follow(`http://${host}/a`);
    expect(await browser.warning()).toContain(`${host} gives only errors over HTTPS`);
    expect([browser.seen(`http://${host}`), (await browser.send('options')).stats.total]).toEqual([[], 0]);
    await browser.click(browser.page, '#continue');
    await browser.arrivesAt(`http://${host}/a`);
  });

  it('can show the secure page, and does not ask again', async () => {
    answer('shown.org', 503);
    await browser.follow('http://shown.org/a');
    await browser.warning();
    await browser.click(browser.page, '#secure-page');
    await browser.arrivesAt('https://shown.org/a');
    await pause(1000);
    expect(await browser.warnings()).toEqual([]);
  });

  it('leaves a page that is really gone, calls it an error, and offers HTTP', async () => {
    browser.serve('https://alive.org/gone', (response) => response.writeHead(404).end('<h1>Gone</h1>'));
    await browser.follow('http://alive.org/gone');
    await until('the front page', () => browser.seen('https://alive.org/').includes('https://alive.org/'));
    await pause(500);
    expect([await browser.warnings(), (await browser.view()).page]).toMatchObject([
      [],
      { verdict: 'error', errorStatus: 404, offersHttp: true },
    ]);
  });
}
