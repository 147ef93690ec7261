import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { groupBy } from '../../src/core/collections.js';
import { Policy } from '../../src/core/policy/policy.js';
import { isSimple } from '../../src/core/rulesets/ruleset.js';
import { channelFor } from '../support/channel.js';
import { effRulesets } from '../support/corpus.js';
import { HAS_ANSWERS, EFF_RULES, effAnswers } from '../../scripts/samples/real-data.js';
import { comparable } from '../support/dnr-check.js';
import { dnrModel } from '../support/dnr-model.js';
import { addressOf, BROWSERS, Driver, isBrowsersOwn, until } from '../support/driver.js';
import { builtWith, folderWith, TEST_RULES } from '../support/files.js';
import { urlsFromPatterns } from '../support/pattern-urls.js';
import { shuffled } from '../../scripts/samples/random.js';
import { destination, policyOf } from '../support/rulesets.js';
import { ownBrowser, shareBrowser } from '../support/suites.js';

// These are real hosts, which the browser's own upgrading would take from Upshift.
const ALONE = { ownUpgrades: false };
const EACH_KIND = 6;
const onTheWire = (url) => comparable(url).split('#')[0];
/** `pagePolicy` is that of the default level, which also tries what the rules leave. */
let rulesets, policy, pagePolicy, listed;
/** For each browser: URLs by kind, which it sends as plaintext without the extension. */
const samples = {};

function kindOf(url, targets) {
  const decision = policy.decide(url);
  const { hostname, pathname } = new URL(url);
  if (decision.kind === 'leave')
    return policy.steps(url).some(({ kind }) => kind === 'excluded') ? 'excluded' : decision.reason;
  if (!targets.has(hostname)) return 'wildcard';
  if (decision.kind === 'upgrade') return 'plain';
  return new URL(decision.url).pathname === pathname ? 'host swap' : 'path-dependent';
}

beforeAll(async () => {
  if (!HAS_ANSWERS) return;
  rulesets = await effRulesets();
  policy = policyOf(rulesets);
  pagePolicy = new Policy({ ...policy.settings, level: 'all' }, policy.layers);
  listed = shuffled(effAnswers(), 1)
    .filter(([url, answer]) => /^http:\/\/[^/@:]*\//.test(url) && ![url, answer].some(isBrowsersOwn))
    .map(([url]) => url);
  const targets = new Set(rulesets.flatMap((ruleset) => ruleset.targets));
  const byKind = groupBy(listed.slice(0, 40_000), (url) => kindOf(url, targets));
  for (const name of BROWSERS) {
    const control = await new Driver(name).start(ALONE);
    samples[name] = {};
    for (const kind of ['plain', 'host swap', 'path-dependent', 'wildcard', 'excluded', 'cross-site']) {
      const urls = (samples[name][kind] = []);
      for (const url of byKind.get(kind)) {
        if ((await control.visit(url))[0] === onTheWire(url) && urls.push(url) === EACH_KIND) break;
      }
    }
    await control.close();
  }
});

async function expectPolicy(browser, url, expected = pagePolicy) {
  const wanted = destination(expected, url);
  expect((await browser.visit(url)).map(comparable), url).toEqual([onTheWire(wanted)]);
  expect(comparable(await addressOf(browser.page))).toBe(comparable(wanted));
}

/** Loads each URL as an image, from a plain page, and gives all that the server saw. */
async function loadAll(browser, urls) {
  await browser.visit('http://none.test/');
  const seen = await browser.watch(() =>
    browser.page.evaluate(async (all) => {
      const load = (src) => new Promise((done) => Object.assign(new Image(), { onerror: done, onload: done, src }));
      await Promise.all(
        Array.from({ length: 12 }, async () => {
          while (all.length > 0) await load(all.pop());
        }),
      );
    }, urls),
  );
  return new Set(seen.map(({ url }) => url));
}

function withEffRules(browser) {
  it('send a sample of navigations of every kind where the policy says, with no plaintext on the way', async () => {
    const urls = Object.values(samples[browser.name]).flat();
    expect(urls).toHaveLength(6 * EACH_KIND);
    for (const url of urls) await expectPolicy(browser, url);
  });

  it('hold with the background asleep', async () => {
    for (const [url] of Object.values(samples[browser.name])) {
      await browser.browser.stopBackground();
      await expectPolicy(browser, url);
      await browser.send('options');
    }
  });

  it('upgrade a form POST', async () => {
    const [url] = samples[browser.name].plain;
    browser.serve('http://none.test/', `<form method="post" action="${url}"><input name="a" value="1"></form>`);
    await browser.visit('http://none.test/');
    const seen = await browser.watch(async () => {
      await browser.leaveBy(() => document.forms[0].submit());
      await until('the answer', async () => (await addressOf(browser.page)).startsWith('https:'));
    });
    expect(seen).toMatchObject([{ url: onTheWire(destination(policy, url)), method: 'POST', body: 'a=1' }]);
  });

  it("give way to a user's rule", async () => {
    const [url] = samples[browser.name]['host swap'];
    const text = `<ruleset name="Mine"><target host="${new URL(url).host}"/><rule from="^.*" to="https://mine.test/"/></ruleset>`;
    await browser.send('saveRules', { text });
    expect(await loadAll(browser, [url])).toEqual(new Set(['https://mine.test/']));
  });

  if (browser.name === 'firefox') return;
  const staticRules = async (ids) => {
    const folder = join(await builtWith(EFF_RULES), 'chrome');
    const { rule_resources } = JSON.parse(readFileSync(join(folder, 'manifest.json'))).declarative_net_request;
    return rule_resources
      .filter(({ id }) => !ids || ids.includes(id))
      .flatMap(({ path }) => JSON.parse(readFileSync(join(folder, path))));
  };

  it('load without a warning, and Chromium accepts every regex and every combination of settings', async () => {
    expect(await browser.browser.info()).toMatchObject({
      installWarnings: [],
      runtimeWarnings: [],
      manifestErrors: [],
    });
    const regexes = (await staticRules())
      .filter(({ condition }) => condition.regexFilter)
      .map(({ condition, action }) => ({
        regex: condition.regexFilter,
        isCaseSensitive: condition.isUrlFilterCaseSensitive ?? false,
        requireCapturing: action.redirect?.regexSubstitution !== undefined,
      }));
    const verdicts = await browser.api(
      (api, all) => Promise.all(all.map((one) => api.declarativeNetRequest.isRegexSupported(one))),
      regexes,
    );
    expect(regexes.length).toBeGreaterThan(500);
    expect(regexes.filter((_, i) => !verdicts[i].isSupported)).toEqual([]);
    // One flag changes at a time, through all eight combinations. A refusal would throw.
    const flags = {};
    for (const flag of 'crossSite mixedContent crossSite strict crossSite mixedContent crossSite'.split(' '))
      await (flag === 'strict'
        ? browser.send('setLevel', { level: flag })
        : browser.send('setFlag', { flag, value: (flags[flag] = !flags[flag]) }));
  });

  it('do to 2,000 subresources what the model of DNR says', async () => {
    const withPatterns = rulesets.filter((ruleset) => !isSimple(ruleset));
    const generated = shuffled(urlsFromPatterns(withPatterns, 1, 2), 2).filter((url) =>
      /^http:\/\/[a-z][a-z\d.-]*[a-z]\//.test(url),
    );
    const model = dnrModel(
      await staticRules(await browser.api((api) => api.declarativeNetRequest.getEnabledRulesets())),
    );
    const candidates = [...listed.slice(0, 1300), ...generated.slice(0, 1300)].filter(
      (url) => ![url, model(url)].some(isBrowsersOwn),
    );
    // The browser's built-in HSTS list upgrades some hosts by itself.
    const plaintext = await loadAll(await browser.control(), candidates);
    const urls = shuffled(
      candidates.filter((url) => plaintext.has(url.split('#')[0])),
      3,
    ).slice(0, 2000);
    expect(urls).toHaveLength(2000);
    const [seen, expected] = [
      await loadAll(browser, urls),
      new Set(urls.map((url) => new URL(model(url)).href.split('#')[0])),
    ];
    expect([...seen].filter((url) => !expected.has(url))).toEqual([]);
    expect([...expected].filter((url) => !seen.has(url))).toEqual([]);
  });
}

describe.skipIf(!HAS_ANSWERS)("EFF's rules", () => {
  for (const name of BROWSERS)
    shareBrowser(name, { packaged: withEffRules }, async () => ({ ...ALONE, build: await builtWith(EFF_RULES) }));

  it('hold after a restart, as soon as Chromium has loaded them', async () => {
    const browser = await ownBrowser('chromium', {
      ...ALONE,
      build: await builtWith(EFF_RULES),
      profile: folderWith(),
    });
    await browser.restart();
    for (const [url] of Object.values(samples.chromium)) await expectPolicy(browser, url);
  });

  it.each(BROWSERS)('work as a channel in %s', async (name) => {
    const browser = await ownBrowser(name, { ...ALONE, build: await builtWith(TEST_RULES) });
    const channel = await channelFor(browser);
    await channel.publishFile(EFF_RULES);
    expect(await browser.send('addChannel', channel.input)).toMatchObject({ kind: 'updated', skipped: '' });
    // Unlike the packaged rules, a channel's come before the try on the page's own host.
    const asChannel = new Policy(pagePolicy.settings, [{ ...policy.layers[0], id: 'channel' }]);
    for (const urls of Object.values(samples[name]))
      for (const url of urls.slice(0, 3)) await expectPolicy(browser, url, asChannel);
    const { plain } = samples[name];
    expect(await loadAll(browser, plain)).toEqual(new Set(plain.map((url) => onTheWire(destination(policy, url)))));
  });
});
