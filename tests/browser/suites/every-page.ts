import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { textOf, unfolded, until } from '../../support/driver.js';
import { fullPages } from '../../support/pages.js';

const AXE = `${readFileSync('node_modules/axe-core/axe.min.js', 'utf8')};1`;

async function expectAccessible(page, name) {
  await page.evaluate(AXE);
  for (const colorScheme of page.emulateMedia ? ['light', 'dark'] : [undefined]) {
    await page.emulateMedia?.({ colorScheme });
    const { passes, violations } = JSON.parse(
      await page.evaluate(async () => JSON.stringify(await axe.run({ preload: false, resultTypes: ['violations'] }))),
    );
    expect(passes.length, name).toBeGreaterThan(10);
    expect(
      violations.filter(({ impact }) => impact === 'serious' || impact === 'critical'),
      name,
    ).toEqual([]);
  }
}

/** Presses Tab until the focus has gone round, and gives the controls that it passed over. */
async function missedByTab(page) {
  const count = await page.evaluate(() => {
    const controls = document.querySelectorAll('button, summary, textarea, a, input:not([type=radio]:not(:checked))');
    window.missed = new Set([...controls].filter((control) => control.checkVisibility() && !control.disabled));
    addEventListener('focusin', ({ target }) => window.missed.delete(target));
    [...window.missed][0].focus();
    window.missed.delete(document.activeElement);
    return window.missed.size;
  });
  for (let presses = 0; presses < count + 8 && (await page.evaluate(() => window.missed.size)); presses++)
    await page.keyboard.press('Tab');
  return page.evaluate(() => [...window.missed].map(({ outerHTML }) => outerHTML));
}

export function everyPage(browser) {
  it('speaks plainly until it is unfolded, is accessible, and lets Tab reach each control', async () => {
    for (const [name, page] of Object.entries(await fullPages(browser))) {
      await page.bringToFront();
      // The link to that section, and a backup's summary of it, have to use its name.
      expect((await textOf(page, 'body')).replaceAll('Rules and channels', ''), name).not.toMatch(
        /\b(?:ruleset|host|channel|port)s?\b/i,
      );
      await expectAccessible(await unfolded(page), name);
      expect(await missedByTab(page), name).toEqual([]);
    }
  });

  it.each(['welcome', 'options'])('lets the keyboard choose a level on the %s page', async (name) => {
    const page = await browser.open(`src/${name}/index.html`);
    await page.bringToFront();
    await page.focus('#level-all');
    await page.keyboard.press('ArrowDown');
    await expect.poll(async () => (await browser.send('options')).level).toBe('strict');
    expect(await page.evaluate(() => document.activeElement.id)).toBe('level-strict');
  });

  it('offers a report on a broken site, with no path, query or credentials, and sends it nowhere', async () => {
    browser.serve('http://none.test/diary?token=1', '<img src="http://cdn.test/diary?token=2">');
    browser.network.breakHttps('cdn.test', 'refused');
    await browser.visit('http://none.test/diary?token=1');
    await until('the failure', async () => (await browser.view()).page.failed.length);
    const popup = await browser.popup();
    const seen = await browser.watch(async () => {
      await browser.click(popup, '#show-trouble');
      await browser.clickAway(popup, '#help');
      const help = await browser.pageWith('main:not([hidden]) #report');
      const text = await help.evaluate(() => document.querySelector('#report').value);
      expect(text).toMatch(/^Upshift: \d[^]*Site: none\.test[^]*Failed over HTTPS: cdn\.test/);
      expect(text).not.toMatch(/diary|token/);
      await browser.click(help, '#copy');
      await expect.poll(() => textOf(help, '#status')).toBe('Copied.');
    });
    expect(seen).toEqual([]);
  });
}
