import { expect, it } from 'vitest';
import { channelFor } from '../../support/channel.js';
import { textOf } from '../../support/driver.js';
import { everyKind, inEveryKind } from '../../support/every-kind.js';

export function siteList(browser) {
  const goesTo = async (url) => (await browser.visit(url))[0];

  it('upgrades its hosts exactly, in every kind of request', async () => {
    const listed = ['listed.test', 'www.listed.test', 'under_score.listed.test', 'outranked.test'];
    const others = ['a.listed.test', 'old.listed.test', 'listed.test:8080', 'both.test', 'ported.test'];
    const origins = (scheme, hosts) => hosts.map((host) => `${scheme}://${host}`);
    expect(await everyKind(browser, origins('http', [...listed, ...others]))).toEqual(
      inEveryKind(browser, [...origins('https', listed), ...origins('http', others)]),
    );
  });

  it("gives way to the user's rules, channels, exclusions, switches and the main switch", async () => {
    const swap = (target, to) =>
      `<ruleset name="R"><target host="${target}"/><rule from="^http://[^/]+/move" to="https://${to}/"/></ruleset>`;
    await browser.send('saveRules', { text: swap('*.listed.test', 'mine.test') });
    expect([await goesTo('http://www.listed.test/move'), await goesTo('http://www.listed.test/')]).toEqual([
      'https://mine.test/',
      'https://www.listed.test/',
    ]);
    expect(await browser.visit('http://none.test/').then(() => browser.loadScript('http://www.listed.test/'))).toEqual([
      'https://www.listed.test/',
    ]);
    const channel = await channelFor(browser);
    await channel.publish(swap('listed.test', 'channel.listed.test'));
    await browser.send('addChannel', channel.input);
    expect([await goesTo('http://listed.test/move'), await goesTo('http://listed.test/')]).toEqual([
      'https://channel.listed.test/',
      'https://listed.test/',
    ]);
    await browser.send('switchRuleset', { layer: 'packaged', name: 'Wild', on: false });
    expect(await goesTo('http://listed.wild.test/')).toBe('http://listed.wild.test/');
    await browser.send('exclude', { sites: ['listed.test'], until: 'always' });
    expect(await goesTo('http://listed.test/')).toBe('http://listed.test/');
    await browser.send('setFlag', { flag: 'enabled', value: false });
    expect(await goesTo('http://outranked.test/')).toBe('http://outranked.test/');
  });

  it('has a switch on the options page, with its month, size and age', async () => {
    const page = await browser.advanced();
    expect(await textOf(page, '#advanced')).toMatch(/10 sites · 1 kB · March 2020\s+This list is over 18 months old/);
    expect(await textOf(page, '#advanced')).toContain("Google's Chrome UX Report, under CC BY 4.0");
    await browser.click(page, '#siteList');
    await expect.poll(() => goesTo('http://outranked.test/')).toBe('https://secure.outranked.test/');
    expect(await goesTo('http://listed.test/')).toBe('http://listed.test/');
  });

  it('is named as the cause, and its sites are not offered "Always use HTTPS"', async () => {
    await browser.visit('http://listed.test/');
    const popup = await browser.popup();
    expect(await textOf(popup, '#cause')).toBe('Known to support HTTPS');
    expect(await textOf(popup, '#page')).not.toContain('Always use HTTPS');
    const page = await browser.advanced();
    await browser.type(page, '#test-input', 'outranked.test');
    await browser.click(page, '#test');
    await expect
      .poll(() => textOf(page, '#test-status'))
      .toBe('Becomes https://outranked.test/, because the site list holds the host.');
  });
}
