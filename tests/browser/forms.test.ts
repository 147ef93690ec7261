import { setTimeout as pause } from 'node:timers/promises';
import { describe, expect, it } from 'vitest';
import { BROWSERS, textOf, until } from '../support/driver.js';
import { builtWith, folderWith, TEST_RULES } from '../support/files.js';
import { ownBrowser } from '../support/suites.js';

const LETTER = 'Привет,\n日本 £5';
const FORM = `<form method="post" action="http://plain.test/send">
  <label>Letter <textarea name="t"></textarea></label><input name="passenger_name" value="Ann">
  <input type="password" name="pw" value="hunter2"><input name="pin" autocomplete="current-password" value="hunter3">
  <input type="hidden" name="action" value="hunter4"><button id="send">Send</button></form>`;

describe.each(BROWSERS)('in %s, installed for good', (name) => {
  it("a failed form's text comes back as it was typed: after a refusal, after silence, and just after a restart", async () => {
    const browser = await ownBrowser(name, {
      build: await builtWith(TEST_RULES),
      profile: folderWith(),
      forGood: true,
    });
    const held = () =>
      browser.api((api) => Promise.all([api.storage.local.get(), api.storage.session.get()])).then(JSON.stringify);

    /** Firefox holds the form's request until the background is up. Chromium's has to wake as the person comes to the button. */
    async function sleepUntilSending() {
      const starts = await browser.browser.countStarts();
      await browser.browser.stopBackground();
      if (name === 'firefox') return;
      await browser.page.hover('#send');
      await until('the background to wake', starts);
      await browser.settle();
    }
    async function send(origin, charset, fault) {
      browser.network.breakHttps('plain.test', fault);
      const headers = { 'content-type': `text/html; charset=${charset}`, 'cache-control': 'no-store' };
      browser.serve(`${origin}/${charset}`, (response) => response.writeHead(200, headers).end(FORM));
      await browser.goto(`${origin}/${charset}`);
      await browser.type(browser.page, 'textarea', LETTER);
      if (browser.console) await sleepUntilSending();
      await browser.clickAway(browser.page, '#send');
    }
    async function expectText() {
      const question = await browser.pageWith('main:not([hidden]) #form');
      const boxes = await question.evaluate(() =>
        [...document.querySelectorAll('#typed label')].map((label) => [label.firstChild.data, label.lastChild.value]),
      );
      expect(boxes).toEqual([
        ['Letter', LETTER],
        ['passenger_name', 'Ann'],
      ]);
      await browser.closePage(question);
      browser.page = await browser.browser.newPage();
    }

    await send('http://none.test', 'windows-1251', 'refused');
    await expectText();

    await send('http://none.test', 'shift_jis', 'hangs');
    await until('the text to be kept', async () => (await held()).includes('passenger_name'));
    expect(await held()).not.toContain('hunter');
    await pause(11_000);
    await browser.browser.stopBackground();
    browser.network.breakHttps('plain.test', 'refused');
    browser.network.cutConnections();
    await expectText();

    await browser.restart();
    browser.console = undefined;
    await send('http://none.test', 'utf-8', 'refused');
    await expectText();
    expect(browser.seen('http://plain.test')).toEqual([]);
  });

  it('the background stays awake while a form for an `http:` address is in use, and for no other', async () => {
    const browser = await ownBrowser(name, { build: await builtWith(TEST_RULES) });
    // Old pages often have no doctype, and open a form where HTML allows none, so that its fields are not inside it.
    browser.serve(
      'https://none.test/',
      `<form method="post" action="https://plain.test/"><input id="secure"></form>
      <form action="http://plain.test/"><input id="search"></form>
      <table><form method="post" action="http://plain.test/"><tr><td><input id="letter"></td></tr></form></table>`,
    );
    await browser.goto('https://none.test/');
    await browser.page.bringToFront();
    await pause(1000);
    const starts = await browser.browser.countStarts();
    await browser.browser.stopBackground();
    for (const field of ['#secure', '#search']) await browser.page.click(field);
    await pause(1000);
    expect(await starts()).toBe(0);

    await browser.page.hover('#letter');
    await expect.poll(starts).toBe(1);
    await browser.settle();
    await browser.browser.stopBackground();
    await expect.poll(starts, { timeout: 30_000 }).toBe(2);

    await browser.page.click('#search');
    await browser.settle();
    await browser.browser.stopBackground();
    await pause(21_000);
    expect(await starts()).toBe(2);

    await browser.page.keyboard.press('Tab');
    await expect.poll(starts).toBe(3);
  });

  it('a form that was open before Upshift was switched on has its text back', async () => {
    const browser = await ownBrowser(name, { build: await builtWith(TEST_RULES) });
    await browser.send('setFlag', { flag: 'enabled', value: false });
    browser.network.breakHttps('plain.test', 'refused');
    browser.serve('http://none.test/', FORM);
    await browser.goto('http://none.test/');
    await browser.send('setFlag', { flag: 'enabled', value: true });
    await browser.click(browser.page, '#send');
    const question = await browser.pageWith('main:not([hidden]) #form');
    expect(await question.evaluate(() => document.querySelector('#typed textarea')?.value)).toBe('Ann');
  });

  it('a form that opens a new tab has its text back, and is offered no yes for one tab', async () => {
    const browser = await ownBrowser(name, { build: await builtWith(TEST_RULES) });
    browser.network.breakHttps('plain.test', 'refused');
    browser.serve('http://none.test/', FORM.replace('<form', '<form target="_blank"'));
    await browser.goto('http://none.test/');
    await browser.click(browser.page, '#send');
    const question = await browser.pageWith('main:not([hidden]) #form');
    expect(await question.evaluate(() => document.querySelector('#typed textarea').value)).toBe('Ann');
    expect(await textOf(question, '#http-ways')).toBe('Use HTTP for 30 days');
  });
});
