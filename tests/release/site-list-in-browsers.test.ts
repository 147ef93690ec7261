import { beforeAll, describe, expect, it } from 'vitest';
import { shuffled } from '../../scripts/samples/random.js';
import { cruxHosts } from '../../scripts/samples/real-data.js';
import { effRulesets } from '../support/corpus.js';
import { addressOf, BROWSERS, isBrowsersOwn, until } from '../support/driver.js';
import { everyKind, inEveryKind } from '../support/every-kind.js';
import { HAS_REAL_START, realStart } from '../support/start.js';
import { policyOf } from '../support/rulesets.js';
import { ownBrowser } from '../support/suites.js';

// These are real hosts, which the browser's own upgrading would take from Upshift.
const ALONE = { ownUpgrades: false };

describe.skipIf(!HAS_REAL_START)('the real site list', () => {
  let candidates;
  beforeAll(async () => {
    const rules = policyOf(await effRulesets());
    const isUnruled = (host) => [host, `zz9.${host}`].every((one) => rules.decide(`http://${one}/`).kind === 'leave');
    candidates = shuffled((await cruxHosts()).listed, 1)
      .slice(0, 60)
      .filter((host) => isUnruled(host) && !isBrowsersOwn(`http://${host}/`));
  });

  it.each(BROWSERS)(
    'upgrades a seeded sample in %s, and neither their subdomains nor their other ports',
    async (name) => {
      // The browser's built-in HSTS list upgrades some hosts by itself.
      const control = await ownBrowser(name, ALONE);
      const hosts = [];
      for (const host of candidates)
        if (hosts.length < 12 && (await control.visit(`http://${host}/`))[0] === `http://${host}/`) hosts.push(host);
      expect(hosts).toHaveLength(12);

      const browser = await ownBrowser(name, { ...ALONE, build: (await realStart()).folder });
      await browser.send('setLevel', { level: 'known' });
      const others = hosts.slice(0, 4).flatMap((host) => [`http://zz9.${host}`, `http://${host}:8080`]);
      const wanted = inEveryKind(browser, [...hosts.map((host) => `https://${host}`), ...others]);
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
      for (const flag of ['crossSite', 'mixedContent']) await browser.send('setFlag', { flag, value: true });
      await browser.send('setLevel', { level: 'strict' });
      await browser.send('setFlag', { flag: 'siteList', value: false });
      await browser.send('setLevel', { level: 'known' });
      expect(await browser.visit('http://www.logitech.com/')).toEqual(['https://secure.logitech.com/']);
    },
    // The first one waits for the build.
    300_000,
  );
});
