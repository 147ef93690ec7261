import { setTimeout as pause } from 'node:timers/promises';
import { expect, it } from 'vitest';
import { addressOf, until } from '../support/driver.js';
import { HAS_SCREEN, NO_SCREEN, shareBrowser } from '../support/suites.js';
import { consent } from './suites/consent.js';
import { ownUpgrading } from './suites/own-upgrading.js';

function oneQuestion(browser) {
  it("takes the answer to Chromium's question, asks none of its own, and keeps the answer", async ({ skip }) => {
    skip(!HAS_SCREEN, NO_SCREEN);
    browser.network.breakHttps('small-shop.org', 'refused');
    await browser.follow('http://small-shop.org/a');
    await until('the question', async () => (await addressOf(browser.page)).startsWith('chrome-error:'));
    // The dialog ignores input at first.
    await pause(1500);
    expect([await browser.warnings(), browser.seen('small-shop.org')]).toEqual([[], []]);
    await browser.sayYesToChromium();
    await browser.arrivesAt('http://small-shop.org/a');
    await expect
      .poll(() => browser.allowances())
      .toMatchObject([{ host: 'small-shop.org', lifetime: { renews: true } }]);
  });

  it("ends on a bare domain's twin with no question", async () => {
    browser.network.breakHttps('shop.org', 'refused');
    await browser.follow('http://shop.org/a');
    await browser.arrivesAt('https://www.shop.org/a');
    expect(browser.seen('http://shop.org')).toEqual([]);
  });
}

shareBrowser(
  'chromium',
  {
    'with "Ask before HTTP" on': (browser) => ownUpgrading(browser, true),
    'an unknown host': oneQuestion,
    'a yes': consent,
  },
  { asksBeforeHttp: true, hasScreen: HAS_SCREEN },
);
