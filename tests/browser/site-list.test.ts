import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { shuffled } from '../../scripts/samples/random.js';
import { CRUX_FOLDER, cruxHosts, DATA, EFF_RULES } from '../../scripts/samples/real-data.js';
import { channelFor } from '../support/channel.js';
import { effRulesets } from '../support/corpus.js';
import { addressOf, BROWSERS, isBrowsersOwn, textOf, until } from '../support/driver.js';
import { builtWith } from '../support/files.js';
import { policyOf } from '../support/rulesets.js';
import { changedBuild, inBrowsers, ownBrowser } from '../support/suites.js';

/** What the server sees when each origin is asked for in each way. */
async function everyKind(browser, origins) {
  const parts = (origin) =>
    `<iframe src="${origin}/frame"></iframe><img src="${origin}/image"><script src="${origin}/script"></script>`;
  browser.network.responders.clear();
  browser.serve('http://none.test/', origins.map(parts).join(''));
  const seen = await browser.watch(async () => {
    await browser.goto('http://none.test/');
    for (const origin of origins) {
      await browser.fetch(`${origin}/fetch`);
      await browser.fetch(`${origin}/post`, { method: 'POST', body: 'a=1' });
    }
    for (const origin of origins) await browser.goto(`${origin}/page`);
  });
  // Firefox may ask twice for what it cannot cache.
  return [...new Set(seen.map(({ url }) => url))].filter((url) => url !== 'http://none.test/').sort();
}
const inEveryKind = (origins) =>
  origins
    .flatMap((origin) => ['frame', 'image', 'script', 'fetch', 'post', 'page'].map((kind) => `${origin}/${kind}`))
    .sort();

inBrowsers('the site list', (browser) => {
  const goesTo = async (url) => (await browser.visit(url))[0];

  it('upgrades its hosts exactly, in every kind of request', async () => {
    const listed = ['listed.test', 'www.listed.test', 'under_score.listed.test', 'outranked.test'];
    const others = ['a.listed.test', 'old.listed.test', 'listed.test:8080', 'both.test', 'ported.test'];
    const origins = (scheme, hosts) => hosts.map((host) => `${scheme}://${host}`);
    expect(await everyKind(browser, origins('http', [...listed, ...others]))).toEqual(
      inEveryKind([...origins('https', listed), ...origins('http', others)]),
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
    expect(await browser.visit('http://none.test/').then(() => browser.fetch('http://www.listed.test/'))).toEqual([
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
    const page = await browser.open('src/options/index.html');
    expect(await textOf(page, '#flags')).toMatch(/5 sites · 1 kB · March 2020\s+This list is over 18 months old/);
    expect(await textOf(page, 'footer')).toContain("Google's Chrome UX Report, under CC BY 4.0");
    await browser.click(page, '#siteList');
    await expect.poll(() => goesTo('http://outranked.test/')).toBe('https://secure.outranked.test/');
    expect(await goesTo('http://listed.test/')).toBe('http://listed.test/');
  });

  it('is named as the cause, and its sites are not offered "Always upgrade"', async () => {
    await browser.visit('http://listed.test/');
    const popup = await browser.popup();
    expect(await textOf(popup, '#cause')).toBe('The site list');
    expect(await textOf(popup, '#page')).not.toContain('Always upgrade');
    await browser.type(browser.console, '#test-input', 'outranked.test');
    await browser.click(browser.console, '#test');
    await expect
      .poll(() => textOf(browser.console, '#test-status'))
      .toBe('Becomes https://outranked.test/, because the site list holds the host.');
  });
});

it.each(BROWSERS)('reports a damaged list, and keeps the rules working, in %s', async (name) => {
  const build = await changedBuild((_, folder) => {
    const file = join(folder, 'rules/sites.bin');
    writeFileSync(file, readFileSync(file).with(40, 0));
  });
  const browser = await ownBrowser(name, { build });
  expect(await textOf(browser.console, '#notices')).toMatch(
    /The site list cannot be read.*sites\.bin: the site list is damaged/,
  );
  expect(await browser.visit('http://outranked.test/')).toEqual(['https://secure.outranked.test/']);
  expect(await browser.visit('http://hooked.test/a/a/')).toEqual(['https://hooked.test/twice/a/']);
});

describe.skipIf(!DATA)('the real site list', () => {
  it.each(BROWSERS)(
    'upgrades a seeded sample in %s, and neither their subdomains nor their other ports',
    async (name) => {
      const rules = policyOf(await effRulesets());
      const isUnruled = (host) => [host, `zz9.${host}`].every((one) => rules.decide(`http://${one}/`).kind === 'leave');
      const candidates = shuffled((await cruxHosts()).listed, 1)
        .slice(0, 60)
        .filter((host) => isUnruled(host) && !isBrowsersOwn(`http://${host}/`));
      // The browser's built-in HSTS list upgrades some hosts by itself.
      const control = await ownBrowser(name);
      const hosts = [];
      for (const host of candidates)
        if (hosts.length < 12 && (await control.visit(`http://${host}/`))[0] === `http://${host}/`) hosts.push(host);
      expect(hosts).toHaveLength(12);

      const browser = await ownBrowser(name, { build: await builtWith(EFF_RULES, CRUX_FOLDER) });
      const others = hosts.slice(0, 4).flatMap((host) => [`http://zz9.${host}`, `http://${host}:8080`]);
      const wanted = inEveryKind([...hosts.map((host) => `https://${host}`), ...others]);
      expect(await everyKind(browser, [...hosts.map((host) => `http://${host}`), ...others])).toEqual(wanted);
      expect(await browser.visit('http://www.logitech.com/')).toEqual(['https://www.logitech.com/']);
      browser.network.breakHttps(hosts[0], 'refused');
      expect(await browser.warningFor(`http://${hosts[0]}/`)).toContain('The site list');
      await browser.click(browser.page, '#tab');
      await until('the page', async () => (await addressOf(browser.page)) === `http://${hosts[0]}/`);
      if (name === 'firefox') return;

      expect(await browser.browser.info()).toMatchObject({
        installWarnings: [],
        runtimeWarnings: [],
        manifestErrors: [],
      });
      // A refusal would throw.
      for (const flag of ['crossSite', 'mixedContent', 'httpsOnly'])
        await browser.send('setFlag', { flag, value: true });
      await browser.send('setFlag', { flag: 'siteList', value: false });
      expect(await browser.visit('http://www.logitech.com/')).toEqual(['https://secure.logitech.com/']);
    },
    // The first one waits for the build.
    300_000,
  );
});
