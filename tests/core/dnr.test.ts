import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { compileOverrides, packageRules } from '../../src/core/dnr/compile.js';
import { PRIORITY } from '../../src/core/dnr/control/priorities.js';
import { DYNAMIC_LIMITS, usageOf } from '../../src/core/dnr/rule.js';
import { VARIANTS } from '../../src/core/dnr/control/variants.js';
import { DEFAULT_POLICY, Policy } from '../../src/core/policy/policy.js';
import { anyRulesets, anyUrls } from '../support/arbitraries.js';
import { faultsOf, installedRules, settingsFor } from '../support/dnr-check.js';
import { dnrModel } from '../support/dnr-model.js';
import { urlsFromPatterns } from '../support/pattern-urls.js';
import { forAll, layerOf, policyOf, ruleset, siteListOf } from '../support/rulesets.js';

const RUNS = 250;
const anyVariant = fc
  .tuple(fc.constantFrom(...VARIANTS), fc.constantFrom('known', 'all'))
  .map(([variant, level]) => settingsFor(variant, level));
const rulesOf = (rulesets) => installedRules(packageRules(rulesets), DEFAULT_POLICY);
const withOwnUrls = (urls, rulesets) => [...urls, ...urlsFromPatterns(rulesets, 2, 1)];

it('keeps its priorities in this order', () => {
  const names = Object.keys(PRIORITY).sort((a, b) => PRIORITY[a] - PRIORITY[b]);
  expect(names.join(' < ')).toBe(
    'listHook < httpsOnly < spared < packaged < httpsFirst < knownHttp < siteList < fetches < override < overrideHook < httpsOnlyWithoutAccess < pass < loopBlock < portalProbe < allowance < excludedSite < off < tabRedirect',
  );
  expect(new Set(Object.values(PRIORITY)).size).toBe(names.length);
});

describe('lowering', () => {
  const own = (rulesets) => rulesOf(rulesets).filter(({ priority }) => priority < PRIORITY.pass);

  it('needs no more rules for a thousand plain hosts than for one', () => {
    const hosts = Array.from({ length: 1000 }, (_, i) => `h${i}.org`).join(' ');
    expect(own([ruleset(hosts)]).length).toBeLessThanOrEqual(own([ruleset('a.org')]).length + 2);
  });

  it('swaps a host without a regex', () => {
    const rules = own([ruleset('a.org', [['^http://a\\.org/', 'https://www.a.org/']])]);
    expect(rules.filter(({ action }) => action.redirect?.transform)).toMatchObject([
      { condition: { urlFilter: '|http://a.org/' }, action: { redirect: { transform: { host: 'www.a.org' } } } },
    ]);
  });

  it('serves subresources through a lookahead, an exclusion, a group and a wildcard', () => {
    const model = dnrModel(
      own([
        ruleset('a.org', [['^http://a\\.org/(?!Old|x\\*)', 'https://a.org/']], { exclusions: ['^http://a\\.org/e$'] }),
        ruleset('*.b.org', [['^http://(\\w+)\\.b\\.org/(\\d+)', 'https://b.org/$1/$2']]),
      ]),
    );
    for (const path of ['old', 'xy', 'e2']) expect(model(`http://a.org/${path}`)).toBe(`https://a.org/${path}`);
    for (const path of ['Old', 'x*', 'e']) expect(model(`http://a.org/${path}`)).toBe(`http://a.org/${path}`);
    expect(model('http://w.b.org/12?x')).toBe('https://b.org/w/12?x');
  });

  it('reports what it leaves to the hook, with the reason', () => {
    const { report } = packageRules([ruleset('a.*.org'), ruleset('b.org')]);
    expect(report.hooked).toMatchObject([{ name: 'a.*.org', reasons: ['has a complex wildcard target'] }]);
    expect(report.hosts).toMatchObject({ plain: 1, hook: 1 });
  });
});

describe('soundness where targets meet', () => {
  it("keeps a wildcard's rewrite off its bare domain", () => {
    const rules = rulesOf([ruleset('*.a.com', [['^http://[^/]*', 'https://www.a.com']])]);
    expect(dnrModel(rules)('http://a.com/')).toBe('http://a.com/');
  });

  it('serves a host with an empty label that a pattern names', () => {
    const rules = rulesOf([ruleset('*.a.com', [['^http://(www|cdn)?\\.a\\.com/', 'https://$1.a.com/']])]);
    expect(dnrModel(rules)('http://.a.com/')).toBe('https://.a.com/');
  });

  it('lets a complex wildcard that is off hide nothing', () => {
    const rules = rulesOf([ruleset('*.*.a.com', undefined, { platform: 'mixedcontent' }), ruleset('*.a.com')]);
    const layers = [{ id: 'packaged', rulesets: [ruleset('*.*.a.com', undefined, { platform: 'mixedcontent' })] }];
    const overrides = compileOverrides(layers, DEFAULT_POLICY, DYNAMIC_LIMITS);
    expect(dnrModel([...rules, ...overrides])('http://x.y.a.com/')).toBe('https://x.y.a.com/');
  });
});

describe('soundness on random rulesets', () => {
  it('holds for the packaged rules in every variant', () => {
    forAll(
      [anyRulesets, anyUrls, anyVariant],
      (rulesets, urls, variant) => {
        const rules = installedRules(packageRules(rulesets), variant);
        expect(faultsOf(rules, policyOf(rulesets, variant), withOwnUrls(urls, rulesets)).slice(0, 2)).toEqual([]);
      },
      RUNS,
    );
  });

  const anyListed = fc.subarray([
    'a.com',
    'b.com',
    'www.a.com',
    'a.b.com',
    'b.a.a.com',
    'a.org',
    'www.b.org',
    'b.a.com',
  ]);

  it('holds with a site list, which makes packaged rules dead', () => {
    forAll(
      [anyRulesets, anyListed, anyUrls, anyVariant],
      (rulesets, some, urls, variant) => {
        const hosts = ['z.net', ...some];
        const rules = installedRules(packageRules(rulesets, undefined, hosts), variant);
        expect(
          faultsOf(rules, policyOf(rulesets, variant, siteListOf(hosts)), withOwnUrls(urls, rulesets)).slice(0, 2),
        ).toEqual([]);
      },
      120,
    );
  });

  it('holds within any budget', () => {
    const budgets = fc.record({
      rules: fc.integer({ min: 33, max: 63 }),
      regexes: fc.integer({ min: 1, max: 20 }),
      redirects: fc.integer({ min: 1, max: 30 }),
    });
    forAll(
      [anyRulesets, anyUrls, anyVariant, budgets],
      (rulesets, urls, variant, budget) => {
        const packaged = packageRules(rulesets, budget);
        const usage = usageOf(
          installedRules(packaged, variant).filter(
            ({ priority }) => priority >= PRIORITY.packaged && priority !== PRIORITY.httpsFirst,
          ),
        );
        for (const name in budget) expect(usage[name]).toBeLessThanOrEqual(budget[name]);
        const rules = installedRules(packaged, variant);
        expect(faultsOf(rules, policyOf(rulesets, variant), withOwnUrls(urls, rulesets)).slice(0, 2)).toEqual([]);
      },
      RUNS,
    );
  });

  it("holds with a user's rules, a channel, its withdrawals and switches above the site list and the packaged rules", () => {
    const scopes = fc.constantFrom(undefined, '^http://[^/]*a\\.com/', 'x');
    const switches = fc.dictionary(
      fc.constantFrom('packaged/Ruleset 0', 'packaged/Ruleset 1', 'user/Ruleset 0'),
      fc.boolean(),
    );
    const above = fc.oneof(
      fc.constant([]),
      anyRulesets.map((all) => all.slice(0, 2)),
    );
    forAll(
      [anyRulesets, above, above, scopes, switches, anyUrls, anyVariant, anyListed, anyListed],
      (packaged, user, channel, scope, switches, urls, variant, some, gone) => {
        const settings = { ...DEFAULT_POLICY, ...variant, switches };
        const [hosts, withdrawn] = [['z.net', ...some], new Set(gone.slice(0, 2))];
        const sources = [
          { id: 'user', rulesets: user },
          { id: 'channel', rulesets: channel, scope, withdrawn },
          { id: 'packaged', rulesets: packaged },
        ];
        const overrides = compileOverrides(sources, settings, DYNAMIC_LIMITS, {
          has: (host) => hosts.includes(host),
          hosts,
        });
        const rules = [...installedRules(packageRules(packaged, undefined, hosts), variant), ...overrides];
        const layers = sources.map((source) => ({ ...source, ...layerOf(source.id, source.rulesets, source.scope) }));
        const policy = new Policy(settings, layers, { sites: siteListOf(hosts) });
        expect(faultsOf(rules, policy, withOwnUrls(urls, [...user, ...channel, ...packaged])).slice(0, 2)).toEqual([]);
      },
      RUNS,
    );
  });
});
