import { expect, it } from 'vitest';
import { textOf, until } from '../../support/driver.js';
import { mark, oldPagesIn, pageWith, script, STYLE } from '../../support/old-page.js';

export function repairVerdicts(browser) {
  const { open, ran, isStyled } = oldPagesIn(browser);
  const pageIn = (tabId) => expect.poll(async () => (await browser.view(tabId)).page);
  const buttonOf = (tabId) =>
    browser.api(
      async (api, id) => [await api.action.getTitle({ tabId: id }), await api.action.getBadgeText({ tabId: id })],
      tabId,
    );
  const popupFor = (tabId) => browser.open(`src/popup/index.html?tab=${tabId}`);
  const buttonsIn = (popup) =>
    popup.evaluate(() =>
      [...document.querySelectorAll('main button')].filter((one) => one.checkVisibility()).map((one) => one.innerText),
    );
  const NEEDS_ORDER = `${script('http://unknown.org/a.js')}<script>ran[0].length</script>${mark('end')}`;

  it('counts what it has repaired, and the page that it has kept on HTTPS', async () => {
    await browser.send('resetStats');
    browser.serve('https://aged.org/counted', pageWith(STYLE + script('http://listed.org/a.js')));
    await browser.follow('http://aged.org/counted');
    await expect.poll(isStyled).toBe(true);
    const tabId = await browser.tabId();
    await expect.poll(() => browser.view(tabId)).toMatchObject({ tabCount: 3, stats: { total: 3 } });
    await expect.poll(() => buttonOf(tabId)).toEqual(['Upshift: this page uses HTTPS', '3']);
    const popup = await popupFor(tabId);
    expect([await textOf(popup, '#cause'), await buttonsIn(popup)]).toEqual(['2 parts were repaired', []]);
  });

  it('asks nothing of a healthy page, and claims no repair after one from the start', async () => {
    const { url, tabId } = await open('');
    await browser.arrivesAt(url);
    const popup = await popupFor(tabId);
    expect([await textOf(popup, '#headline'), await buttonsIn(popup)]).toEqual(['Uses HTTPS', []]);
    await browser.click(popup, '#show-trouble');
    await expect.poll(() => buttonsIn(popup)).toContain('Repair and reload');
    await browser.send('repair', { tabId });
    await until('the reload', () => browser.seen(url).length === 2);
    await browser.arrivesAt(url);
    await pageIn(tabId).toMatchObject({ verdict: 'secure', repaired: 0 });
  });

  it.each([
    ['a style', '<link rel="stylesheet" href="http://gone.org/own-answer.css">'],
    ['a script that the parser waited for', script('http://gone.org/own-answer.js')],
  ])('raises the alarm for %s that HTTPS does not have, and names the host', async (_, html) => {
    browser.network.responders.add(({ url }, response) => url.includes('own-answer') && response.writeHead(404).end());
    const { tabId } = await open(html);
    await pageIn(tabId).toMatchObject({ verdict: 'broken', missing: ['gone.org'], repaired: 0 });
    await expect.poll(() => buttonOf(tabId)).toEqual(['Upshift: something did not load securely', '!']);
    const popup = await popupFor(tabId);
    expect([(await textOf(popup, '#failed')).trim(), await buttonsIn(popup)]).toEqual(['gone.org', ['Use HTTP']]);
  });

  it.each([
    ['a counter', script('http://dead.org/a.js', 'async')],
    ['a share button', '<iframe src="http://dead.org/"></iframe>'],
    ['a picture beside a repair', `${STYLE}<img src="http://dead.org/a.svg">`],
  ])('stays calm about %s that is dead, and names the host in the details', async (_, html) => {
    browser.network.breakHttps('dead.org', 'refused');
    const { tabId } = await open(html);
    await pageIn(tabId).toMatchObject({
      failed: ['dead.org'],
      missing: [],
      offersHttp: false,
      repaired: Number(html.includes(STYLE)),
    });
    expect((await buttonOf(tabId))[0]).not.toContain('did not load');
  });

  it('offers a repair from the start where a script came too late, and that keeps the order once', async () => {
    const { url, tabId } = await open(NEEDS_ORDER);
    await pageIn(tabId).toMatchObject({ verdict: 'late' });
    const popup = await popupFor(tabId);
    await expect.poll(() => buttonsIn(popup)).toEqual(['Repair and reload']);
    await browser.leaveBy((css) => void setTimeout(() => document.querySelector(css).click()), '#repair button', popup);
    await expect.poll(ran).toEqual(['a', 'end']);
    await browser.arrivesAt(url);
    await pageIn(tabId).toMatchObject({ verdict: 'repaired' });
    expect([browser.seen(url).length, await browser.page.evaluate(() => sessionStorage.length)]).toEqual([2, 0]);
  });

  it('repairs a first fetch from the start', async () => {
    const { url, tabId } = await open(`<script>fetch('http://data.org/a.js').then(() => ran.push('fetched'))</script>`);
    await browser.arrivesAt(url);
    if (browser.name === 'chromium') await pageIn(tabId).toMatchObject({ verdict: 'secure', hasMissedRequests: true });
    await browser.send('repair', { tabId });
    await expect.poll(ran).toEqual(['fetched']);
  });

  it.each([
    ['post', 'https://aged.org/paid', false],
    ['post', 'https://other.org/paid', false],
    ['post', 'https://aged.org/moves-on', true],
    ['get', 'https://aged.org/search', true],
  ])('offers it after a form that does %s to %s: %s', async (method, action, isOffered) => {
    browser.serve('https://aged.org/moves-on', (response) => response.writeHead(303, { location: '/done' }).end());
    for (const url of [action, `${action}?`, 'https://aged.org/done']) browser.serve(url, pageWith(NEEDS_ORDER));
    browser.serve('https://aged.org/form', `<form method="${method}" action="${action}"><button>Send</button></form>`);
    await browser.visit('https://aged.org/form');
    const tabId = await browser.tabId();
    await browser.click(browser.page, 'button');
    await pageIn(tabId).toMatchObject({ verdict: 'late' });
    expect(await browser.send('mayRepair', { tabId })).toBe(isOffered);
    if (!isOffered) await expect(browser.send('repair', { tabId })).rejects.toThrow('the answer to a form');
  });

  it("does not go round the user's blocker, and does not miss what that stops", async () => {
    const rule = { id: 9999, action: { type: 'block' }, condition: { requestDomains: ['tracker.org'] } };
    const changeRules = (change) =>
      browser.api((api, own) => api.declarativeNetRequest.updateSessionRules(own), change);
    await changeRules({ addRules: [rule] });
    const { tabId } = await open(script('http://tracker.org/a.js') + STYLE);
    await pageIn(tabId).toMatchObject({ verdict: 'repaired', failed: [] });
    await changeRules({ removeRuleIds: [rule.id] });
    expect(browser.seen('tracker.org')).toEqual([]);
  });

  it('takes only host names from a page that forges and floods its report', async () => {
    await browser.send('resetStats');
    const { tabId } = await open(`<script>
      const say = (detail) => dispatchEvent(new CustomEvent('upshift:to-relay', { detail }));
      for (const line of [{}, null, 'missing <b>x</b>.org 1', 'missing ' + 'a'.repeat(9999) + '.org 2']) say(line);
      for (let i = 0; i < 50000; i++) say('repaired a' + i + '.org ' + i);
    </script>`);
    await expect
      .poll(() => browser.view(tabId))
      .toMatchObject({
        page: { missing: [], repaired: 200 },
        stats: { total: 200, topSites: [['aged.org', 200]] },
      });
  });

  it('says of a plain page what was true when it loaded', async () => {
    await browser.send('addException', { host: 'allowed.test', until: 'days' });
    await browser.visit('http://allowed.test/');
    const tabId = await browser.tabId();
    await pageIn(tabId).toMatchObject({ reasonAtLoad: 'exception' });
    await browser.send('setFlag', { flag: 'enabled', value: false });
    expect(await textOf(await popupFor(tabId), '#cause')).toBe('You allowed HTTP for it');
  });

  it('says that an allowed site which is down did not load', async () => {
    await browser.send('addException', { host: 'down.test', until: 'days' });
    browser.serve('http://down.test/', (response) => response.socket.destroy());
    await browser.visit('https://links.test/');
    const tabId = await browser.tabId();
    await browser.begin('http://down.test/');
    await pageIn(tabId).toMatchObject({ host: 'down.test', verdict: 'error', offersHttp: false });
  });
}
