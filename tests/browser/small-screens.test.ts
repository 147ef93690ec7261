import { mkdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { textOf } from '../support/driver.js';

import { fullPages } from '../support/pages.js';
import { changedBuild, ownBrowser } from '../support/suites.js';

const PICTURES = process.env.UPSHIFT_TEST_PICTURES;

/** What sticks out of the screen or of its own box, and buttons too small for a finger. */
function faultsOnPage() {
  const shown = [...document.querySelectorAll('body *')].filter(
    (element) => element.checkVisibility() && element.getBoundingClientRect().width > 0,
  );
  const isCut = (element) =>
    !element.matches('input, textarea') && element.clientWidth > 0 && element.scrollWidth > element.clientWidth + 4;
  const isSmall = (element) => element.matches('button, summary') && element.getBoundingClientRect().height < 40;
  return shown
    .filter((element) => element.getBoundingClientRect().right > 360.5 || isCut(element) || isSmall(element))
    .map((element) => element.outerHTML.slice(0, 80));
}

it.each([
  ['en', '7 sites · 1 kB · March 2020'],
  ['de', '7 Websites · 1 kB · März 2020'],
  ['es', '7 sitios · 1 kB · marzo de 2020'],
  ['fr', '7 sites · 1 ko · mars 2020'],
  ['zh_CN', '7 个网站 · 1 kB · 2020年3月'],
])('fits each page on a touch screen of 360 px, in %s', async (language, siteList) => {
  // A browser speaks a language only if its language pack is installed, so the build's own is changed.
  const build = await changedBuild((_, folder) => {
    if (language !== 'en') rmSync(join(folder, '_locales/en'), { recursive: true });
    return { default_locale: language };
  });
  const browser = await ownBrowser('chromium', { build, hasTouch: true });
  const pages = await fullPages(browser);
  expect((await textOf(pages.popup, '#site-list')).replace(/\s/g, ' ')).toBe(siteList);
  for (const [name, page] of Object.entries(pages)) {
    await page.setViewportSize({ width: 360, height: 640 });
    expect(await page.evaluate(faultsOnPage), name).toEqual([]);
    for (const colorScheme of PICTURES ? ['light', 'dark'] : []) {
      mkdirSync(PICTURES, { recursive: true });
      await page.emulateMedia({ colorScheme });
      await page.screenshot({ path: join(PICTURES, `${name}-${language}-${colorScheme}.png`), fullPage: true });
    }
  }
  await pages.popup.tap('#protect');
  await expect
    .poll(() => browser.visit('http://none.test/').then(() => browser.fetch('http://wild.test/')))
    .toEqual(['http://wild.test/']);
});
