import { setTimeout as pause } from 'node:timers/promises';
import { expect, it } from 'vitest';
import { addressOf, textOf, unfolded, until } from '../../support/driver.js';

const FORM = `<form method="post" action="http://plain.test/send"><textarea name="letter"></textarea>
  <input type="password" name="password"><button id="send">Send</button></form>`;

export function failures(browser) {
  const arrivesAt = (url) => expect.poll(() => addressOf(browser.page)).toBe(url);
  const requestsTo = (part) => browser.network.seen.filter(({ url }) => url.includes(part));
  const expectNoWarning = async () => {
    await pause(1000);
    expect(await browser.warnings()).toEqual([]);
  };
  const download = (response) =>
    response.writeHead(200, { 'content-disposition': 'attachment; filename=a.bin', 'content-length': 4 });

  async function sendForm(path, cacheControl) {
    browser.serve(`http://none.test/${path}`, (response) =>
      response.setHeader('cache-control', cacheControl).end(FORM),
    );
    await browser.visit(`http://none.test/${path}`);
    await browser.page.bringToFront();
    await browser.page.type('textarea', 'Dear Ann');
    await browser.page.type('input', 'hunter2');
    browser.network.breakHttps('plain.test', 'refused');
    browser.network.seen.length = 0;
    await browser.clickAway(browser.page, '#send');
    await until('the warning', async () => (await browser.warnings()).length);
    return browser.pageWith('main:not([hidden]) #form');
  }
  const letter = () => browser.page.evaluate(() => document.querySelector('[name=letter]')?.value);

  it('loses nothing typed when a form fails, and sends no GET in its place', async () => {
    const warning = await sendForm('form', 'no-cache');
    expect(await textOf(warning, 'main')).not.toContain('Try again');
    await browser.clickAway(warning, '#tab');
    await until('the yes', () =>
      browser.api(async (api) => (await api.storage.session.get()).session?.allowances.length),
    );
    await expect.poll(letter).toBe('Dear Ann');
    expect(requestsTo('/send')).toEqual([]);
    await browser.click(browser.page, '#send');
    await arrivesAt('http://plain.test/send');
    expect(requestsTo('/send')).toMatchObject([{ method: 'POST', body: expect.stringContaining('letter=Dear+Ann') }]);
  });

  it("shows a form's text from memory, for a page that the browser does not keep", async () => {
    const warning = await sendForm('unkept', 'no-store');
    const boxes = await warning.evaluate(() =>
      [...document.querySelectorAll('#typed :is(textarea, input)')].map(({ type, value }) => [type, value]),
    );
    expect(boxes).toEqual([['textarea', 'Dear Ann']]);
    const stored = await browser.api((api) => Promise.all([api.storage.local.get(), api.storage.session.get()]));
    expect((await addressOf(warning)) + JSON.stringify(stored)).not.toMatch(/Ann|hunter2/);
    await browser.click(warning, '#back');
    await arrivesAt('http://none.test/unkept');
    await pause(300);
    expect(await warning.evaluate(() => document.querySelector('#typed textarea').value)).toBe('Dear Ann');
  });

  it.runIf(browser.name === 'firefox')(
    "opens a form's warning, and the certificate's page, in the form's container",
    async () => {
      browser.serve(
        'http://none.test/boxed',
        `${FORM}<script>onload = () => sessionStorage.sent ||= setTimeout(() => send.click())</script>`,
      );
      browser.network.breakHttps('plain.test', 'bad-certificate');
      await browser.browser.privileged(
        `gBrowser.selectedTab = gBrowser.addWebTab('http://none.test/boxed', { userContextId: 1 });`,
      );
      const warning = await browser.pageWith('main:not([hidden]) #form');
      await browser.click(await unfolded(warning), '#certificate');
      const containers = () =>
        browser.browser.privileged(
          `return gBrowser.tabs.filter((tab) => /plain.test/.test(tab.linkedBrowser.currentURI.spec)).map((tab) => tab.userContextId).join();`,
        );
      await expect.poll(containers).toBe('1,1');
    },
  );

  const loopAt = (start) =>
    browser.network.responders.add(
      ({ url }, response) =>
        url.startsWith(start) &&
        response.end(`<script>location.replace("${start.replace('https', 'http')}?" + Math.random())</script>`),
    );

  it("stops a script's loop whose address keeps changing", async () => {
    loopAt('https://plain.test/changing');
    expect(await browser.warningFor('http://plain.test/changing')).toContain('keeps going back to HTTP');
  });

  it("stops a frame's loop, leaves the page, and names the host in the popup", async () => {
    loopAt('https://frame.test/loop');
    browser.serve('http://none.test/framing', '<iframe src="http://frame.test/loop"></iframe>');
    await browser.begin('http://none.test/framing');
    await until('the loop', () => requestsTo('frame.test/loop').length > 2);
    await until('its end', async () => {
      const before = requestsTo('frame.test/loop').length;
      await pause(1500);
      return requestsTo('frame.test/loop').length === before;
    });
    expect(requestsTo('http://frame.test/loop')).toEqual([]);
    expect((await browser.send('popup', { tabId: await browser.tabId() })).page).toMatchObject({
      host: 'none.test',
      failed: ['frame.test'],
    });
  });

  it('takes a person who clicks one link again and again for no loop', async () => {
    browser.serve('https://plain.test/again', '<a id="again" href="http://plain.test/again">Again</a>');
    await browser.visit('http://plain.test/again');
    for (let clicks = 1; clicks <= 9; clicks++) {
      await browser.page.evaluate(() => (window.isOld = true));
      await browser.click(browser.page, '#again');
      await until('the page', () => browser.page.evaluate(() => !window.isOld && document.readyState === 'complete'));
    }
    await expectNoWarning();
  });

  it('offers HTTP where a notice on the secure page goes back to it after a while', async () => {
    browser.serve('https://plain.test/notice', '<meta http-equiv="refresh" content="1; url=http://plain.test/notice">');
    expect(await browser.warningFor('http://plain.test/notice')).toContain('keeps going back to HTTP');
    await browser.click(browser.page, '#tab');
    await arrivesAt('http://plain.test/notice');
  });

  it.each(['download', 'page'])('leaves a %s that is cut off halfway to the browser', async (kind) => {
    browser.serve('https://plain.test/cut', (response) => {
      if (kind === 'download') download(response).write('ab');
      else response.writeHead(200, { 'content-length': 9000 }).write(`<p>Half${' '.repeat(2000)}`);
      setTimeout(() => browser.network.cutConnections(), 500);
    });
    await browser.visit('http://none.test/linking');
    const seen = await browser.watch(async () => {
      await browser.begin('http://plain.test/cut');
      await pause(1500);
    });
    await expectNoWarning();
    expect(seen[0].url).toBe('https://plain.test/cut');
    if (kind === 'download') expect(await addressOf(browser.page)).toBe('http://none.test/linking');
  });

  it('goes back to the linking page once HTTP has given a download', async () => {
    browser.serve('http://plain.test/file', (response) => download(response).end('abcd'));
    await browser.visit('http://none.test/linking');
    browser.network.breakHttps('plain.test', 'refused');
    await browser.warningFor('http://plain.test/file');
    await browser.click(browser.page, '#tab');
    await arrivesAt('http://none.test/linking');
    expect(requestsTo('http://plain.test/file')).toHaveLength(1);
  });

  it('does not blame the upgrade for another site that the server led to', async () => {
    browser.serve('https://plain.test/out', (response) =>
      response.writeHead(302, { location: 'https://other.test/' }).end(),
    );
    browser.network.breakHttps('other.test', 'refused');
    await browser.begin('http://plain.test/out');
    await until('the request', () => requestsTo('plain.test/out').length);
    await expectNoWarning();
  });

  it('offers a way onto Wi-Fi that needs a sign-in, and takes it only on a click', async () => {
    browser.network.breakHttps('*', 'refused');
    browser.network.responders.add(({ url }, response) => {
      if (url !== 'http://portal.wifi.test/' && browser.network.faults.size > 0)
        return response.writeHead(302, { location: 'http://portal.wifi.test/' }).end();
    });
    await browser.send('setFlag', { flag: 'siteList', value: true });
    expect(await browser.warningFor('http://listed.test/')).toMatch(/Wi-Fi that needs a sign-in[^]*The site list/);
    expect(requestsTo('neverssl')).toEqual([]);
    await browser.click(browser.page, '#sign-in');
    await expect.poll(() => browser.tabUrls()).toContain('http://portal.wifi.test/');
    browser.network.faults.clear();
    await browser.click(browser.page, '#retry');
    await arrivesAt('https://listed.test/');
  });
}
