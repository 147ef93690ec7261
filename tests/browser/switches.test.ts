import { expect, it } from 'vitest';
import { BROWSERS, textOf } from '../support/driver.js';
import { HAS_SCREEN, NO_SCREEN, shareBrowser } from '../support/suites.js';

function switches(browser) {
  /** A script's address, which no browser upgrades by itself. */
  async function scriptAddress() {
    browser.serve('http://plain.local/', '<script src="http://cdn.test/a.js"></script>');
    return (await browser.visit('http://plain.local/')).at(-1);
  }

  it('pauses from the popup, says until when, and goes on by the main switch', async () => {
    expect(await scriptAddress()).toBe('https://cdn.test/a.js');
    const popup = await browser.popup();
    await browser.click(popup, '#show-trouble');
    await browser.click(popup, '#pause');
    await expect.poll(() => textOf(popup, 'header')).toMatch(/Paused until \d/);
    await browser.settle();
    expect(await scriptAddress()).toBe('http://cdn.test/a.js');
    // The focus has moved to the main switch.
    await popup.bringToFront();
    await popup.keyboard.press(' ');
    await expect.poll(() => textOf(popup, 'header')).toContain('All sites');
    await browser.settle();
    expect(await scriptAddress()).toBe('https://cdn.test/a.js');
  });

  it('turns a site off and on again by Alt+Shift+O', async ({ skip }) => {
    skip(!browser.screen, NO_SCREEN);
    await browser.visit('https://www.plain.test/');
    await browser.page.bringToFront();
    await browser.screen.input('mousemove', '640', '500', 'click', '1');
    for (const excluded of [['plain.test'], []]) {
      await browser.screen.input('key', 'alt+shift+o');
      await expect.poll(async () => (await browser.allowances()).map(({ host }) => host)).toEqual(excluded);
    }
  });
}

for (const name of BROWSERS) shareBrowser(name, { 'the quick switches': switches }, { hasScreen: HAS_SCREEN });
