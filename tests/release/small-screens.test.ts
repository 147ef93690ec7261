import { mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { textOf, unfolded } from '../support/driver.js';
import { builtWith, TEST_RULES } from '../support/files.js';
import { fullPages } from '../support/pages.js';
import { ownBrowser } from '../support/suites.js';

const PICTURES = process.env.UPSHIFT_TEST_PICTURES;
const SITE_LIST = {
  en: '10 sites · 1 kB · March 2020',
  de: '10 Websites · 1 kB · März 2020',
  es: '10 sitios · 1 kB · marzo de 2020',
  fr: '10 sites · 1 ko · mars 2020',
  zh_CN: '10 个网站 · 1 kB · 2020年3月',
};

/** A browser speaks a language only if its language pack is installed, so the page is given the messages instead. */
async function reloadIn(language, page) {
  await page.addInitScript(
    (messages) => {
      chrome.i18n.getMessage = (name, values = []) =>
        messages[name].message.replace(/\$(\d)/g, (_, number) => [values].flat()[number - 1]);
    },
    JSON.parse(readFileSync(`public/_locales/${language}/messages.json`, 'utf8')),
  );
  await page.bringToFront();
  await page.reload();
  await page.waitForSelector('main:not([hidden])');
}

/** What sticks out of the screen or of its own box, and buttons too small for a finger. */
function faultsOnPhone() {
  const shown = [...document.querySelectorAll('body *')].filter(
    (element) => element.checkVisibility() && element.getBoundingClientRect().width > 0,
  );
  const isShortened = (element) => element.closest('#host, #site-note, #failed .grow');
  const isCut = (element) =>
    !element.matches('input, textarea') && element.clientWidth > 0 && element.scrollWidth > element.clientWidth + 4;
  const isSmall = (element) => element.matches('button, summary') && element.getBoundingClientRect().height < 40;
  return shown
    .filter((element) => !isShortened(element))
    .filter((element) => element.getBoundingClientRect().right > 360.5 || isCut(element) || isSmall(element))
    .map((element) => element.outerHTML.slice(0, 80));
}

const bottomOf = (page, selector) =>
  page.evaluate((css) => document.querySelector(css).getBoundingClientRect().bottom, selector);

const nestedScrollers = () =>
  [...document.querySelectorAll('body *')]
    .filter((element) => /auto|scroll/.test(getComputedStyle(element).overflowY))
    .map(({ id }) => id);

it('fits the busiest popup, and the choices of each warning, in 600 px, in every language', async () => {
  const browser = await ownBrowser('chromium', { build: await builtWith(TEST_RULES) });
  const { popup, warning, question, form } = await fullPages(browser);
  for (const language of Object.keys(SITE_LIST)) {
    for (const page of [warning, question, form]) {
      await page.setViewportSize({ width: 800, height: 460 });
      await reloadIn(language, page);
      // That is what the browser's own bars leave of a window of 600 px.
      expect(await bottomOf(page, '#ways'), language).toBeLessThanOrEqual(460);
    }
    await reloadIn(language, popup);
    await popup.click('#failed button');
    await popup.waitForSelector('#reload:not([hidden])');
    expect(await bottomOf(popup, 'body'), language).toBeLessThanOrEqual(600);
    expect(await (await unfolded(popup)).evaluate(nestedScrollers)).toEqual([]);
  }
});

it('fits each page on a touch screen of 360 px, in every language', async () => {
  const browser = await ownBrowser('chromium', { build: await builtWith(TEST_RULES), hasTouch: true });
  const pages = await fullPages(browser);
  for (const [language, siteList] of Object.entries(SITE_LIST)) {
    for (const [name, page] of Object.entries(pages)) {
      await page.setViewportSize({ width: 360, height: 640 });
      // In English, the pages are still as their user left them.
      if (language !== 'en') await reloadIn(language, page);
      expect(await (await unfolded(page)).evaluate(faultsOnPhone), `${name} in ${language}`).toEqual([]);
      for (const colorScheme of PICTURES ? ['light', 'dark'] : []) {
        mkdirSync(PICTURES, { recursive: true });
        await page.emulateMedia({ colorScheme });
        await page.screenshot({ path: join(PICTURES, `${name}-${language}-${colorScheme}.png`), fullPage: true });
      }
    }
    expect((await textOf(pages.options, '#advanced')).replace(/\s/g, ' ')).toContain(siteList);
  }
  await pages.popup.tap('#protect');
  await expect
    .poll(async () => (await browser.view()).page.allowances)
    .toMatchObject([{ host: 'none.test', reach: 'site' }]);
});
