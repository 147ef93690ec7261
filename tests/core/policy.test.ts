import { describe, expect, it } from 'vitest';
import { CookiePolicy } from '../../src/core/cookies/cookie-policy.js';
import { upgradeOf } from '../../src/core/navigation/upgrade.js';
import { DEFAULT_POLICY, Policy } from '../../src/core/policy/policy.js';
import { siteOfSubdomains } from '../../src/core/public-suffixes.js';
import { allowance, destination, layerOf, policyOf, ruleset, siteListOf } from '../support/rulesets.js';

const to = (host) => [['^http://[^/]+/', `https://${host}/`]];
const RULES = [
  ruleset('a.org *.neverssl.com www.google.com fedoraproject.org'),
  ruleset('swap.org', to('www.swap.org')),
  ruleset('moved.org', to('elsewhere.org')),
  ruleset('moved.org'),
  ruleset('me.github.io', to('you.github.io')),
  ruleset('mixed.org', undefined, { platform: 'mixedcontent' }),
  ruleset('part.org', undefined, { exclusions: ['/plain'] }),
];

it.each([
  ['http://a.org/', {}, 'upgrade'],
  ['http://swap.org/', {}, 'redirect'],
  ['http://swap.org:8080/', {}, 'redirect'],
  ['http://a.org:8080/', {}, 'custom-port'],
  ['http://moved.org/', {}, 'cross-site'],
  ['http://me.github.io/', {}, 'cross-site'],
  ['http://moved.org/', { crossSite: true }, 'redirect'],
  ['http://mixed.org/', {}, 'no-rule'],
  ['http://mixed.org/', { mixedContent: true }, 'upgrade'],
  ['http://mixed.org/', { switches: { 'packaged/mixed.org': true } }, 'upgrade'],
  ['http://swap.org/', { switches: { 'packaged/swap.org': false } }, 'no-rule'],
  ['http://x.neverssl.com./', { level: 'strict' }, 'portal-probe'],
  ['http://www.google.com/generate_204', {}, 'portal-probe'],
  ['http://firefox-portal-detection.com/generate_204', { level: 'strict' }, 'portal-probe'],
  ['http://detectportal.brave-http-only.com/', { level: 'strict' }, 'portal-probe'],
  ['http://connectivity-check.ubuntu.com./', { level: 'strict' }, 'portal-probe'],
  ['http://fedoraproject.org/static/hotspot.txt', {}, 'portal-probe'],
  ['http://fedoraproject.org/', {}, 'upgrade'],
  ['http://www.google.com/search', {}, 'upgrade'],
  ['http://a.org/', { enabled: false, level: 'strict' }, 'off'],
  ['http://x.a.org.:81/', { allowances: [allowance('a.org', 'site')], level: 'strict' }, 'excluded-site'],
  ['http://swap.org/', { allowances: [allowance('p.org', 'site')] }, 'redirect'],
  ['http://a.org/', { allowances: [allowance('org', 'site')] }, 'excluded-site'],
  ['http://router/', { allowances: [allowance('router', 'site')] }, 'excluded-site'],
  ['http://part.org/plain', { level: 'strict' }, 'upgrade'],
  ['http://moved.org/', { level: 'strict' }, 'upgrade'],
  ['ws://b.org/', { level: 'strict' }, 'upgrade'],
  ['ws://a.org/', {}, 'not-http'],
  ['http://abc.onion/', { level: 'strict' }, 'no-rule'],
  ['http://10.0.0.1.example.org/', { level: 'strict' }, 'upgrade'],
])('decides %s with %j: %s', (url, settings, outcome) => {
  const decision = policyOf(RULES, settings).decide(url);
  expect(decision.reason ?? decision.kind).toBe(outcome);
});

it("goes by the tab's site, not the request's, for an exclusion", () => {
  const policy = policyOf(RULES, { allowances: [allowance('a.org', 'site')] });
  expect(policy.decide('http://swap.org/', 'www.a.org').reason).toBe('excluded-site');
  expect(policy.decide('http://a.org/', 'swap.org').kind).toBe('upgrade');
});

describe('layers', () => {
  const policy = new Policy(
    DEFAULT_POLICY,
    [
      layerOf('user', [ruleset('a.org', [['^http://a\\.org/mine', 'https://mine.net/']])]),
      layerOf('channel', [ruleset('a.org', to('channel.a.org'))], '^http://a\\.org/(mine|scope)'),
      layerOf('packaged', RULES),
    ],
    { blooms: [{ id: 'list', scope: '\\.org/', has: () => true }] },
  );

  it.each([
    ["lets the user's rule win, and lead to another site", 'http://a.org/mine', 'https://mine.net/'],
    ['lets a channel win inside its scope', 'http://a.org/scope', 'https://channel.a.org/scope'],
    ['gives a channel no say outside its scope', 'http://a.org/x', 'https://a.org/x'],
    ['asks a Bloom list when no ruleset spoke', 'http://new.org/', 'https://new.org/'],
    ["keeps a ruleset's exclusion against a Bloom list", 'http://part.org/plain', 'http://part.org/plain'],
    ['keeps a Bloom list to its scope', 'http://new.net/', 'http://new.net/'],
    ['keeps a Bloom list off custom ports', 'http://new.org:81/x.org/', 'http://new.org:81/x.org/'],
  ])('%s', (_, url, answer) => expect(destination(policy, url)).toBe(answer));
});

describe('the site list', () => {
  const sites = siteListOf([
    'new.org',
    'moved.org',
    'part.org',
    'swap.org',
    'neverssl.com',
    'gone.org',
    'a.org',
    'mixed.org',
  ]);
  const channel = { ...layerOf('channel', [], '^http://[^/]*/($|scope)'), withdrawn: new Set(['gone.org', 'a.org']) };
  const layers = [
    layerOf('user', [ruleset('a.org', [['^http://a\\.org/scope/mine', 'https://mine.org/']])]),
    channel,
    layerOf('packaged', RULES),
  ];

  it.each([
    ['http://new.org./x', {}, 'sites'],
    ['http://moved.org/', {}, 'sites'],
    ['http://part.org/plain', {}, 'sites'],
    ['http://www.new.org/', {}, 'no-rule'],
    ['http://new.org:8080/', {}, 'no-rule'],
    ['http://neverssl.com/', {}, 'portal-probe'],
    ['http://new.org/', { siteList: false }, 'no-rule'],
    ['http://swap.org/', { switches: { 'packaged/swap.org': true } }, 'sites'],
    ['http://mixed.org/', { switches: { 'packaged/mixed.org': false } }, 'sites'],
    ['http://mixed.org/', { switches: { 'packaged/mixed.org': true } }, 'ruleset'],
    ['http://mixed.org/', { switches: { 'packaged/mixed.org': false }, mixedContent: true }, 'no-rule'],
    ['http://swap.org/', { switches: { 'packaged/swap.org': false } }, 'no-rule'],
    ['http://new.org/', { allowances: [allowance('www.new.org', 'host', { twin: true })] }, 'exception'],
    [
      'http://new.org/',
      { allowances: [allowance('new.org', 'host', { lifetime: { kind: 'tab', tabId: 7 } })] },
      'sites',
    ],
    ['http://gone.org/', {}, 'withdrawn'],
    ['http://a.org/scope', {}, 'withdrawn'],
    ['http://a.org/scope/mine', {}, 'ruleset'],
    ['http://gone.org/outside', {}, 'sites'],
    ['http://gone.org/', { level: 'strict' }, 'https-only'],
  ])('decides %s with %j: %s', (url, settings, outcome) => {
    const decision = new Policy({ ...DEFAULT_POLICY, ...settings }, layers, { sites }).decide(url);
    expect(decision.reason ?? decision.source.kind).toBe(outcome);
  });
});

describe('the level "All sites"', () => {
  const sites = siteListOf(['listed.org'], ['old.org', 'a.org']);
  const layers = [{ ...layerOf('channel', []), withdrawn: new Set(['gone.org']) }, layerOf('packaged', RULES)];
  const policyWith = (settings) => new Policy({ ...DEFAULT_POLICY, level: 'all', ...settings }, layers, { sites });

  it.each([
    ['http://new.org/', {}, 'try'],
    ['http://NEW.xn--p1ai.:80/', {}, 'try'],
    ['http://listed.org/', {}, 'sites'],
    ['http://old.org/', {}, 'known-http'],
    ['http://www.old.org/', {}, 'try'],
    ['http://a.org/', {}, 'ruleset'],
    ['http://old.org/', { siteList: false }, 'try'],
    ['http://old.org/', { level: 'strict' }, 'https-only'],
    ['http://gone.org/', {}, 'withdrawn'],
    ['http://part.org/plain', {}, 'try'],
    ['http://moved.org/', {}, 'try'],
    ['http://swap.org/', { switches: { 'packaged/swap.org': false } }, 'ruled-out'],
    ['http://x.new.org/', { allowances: [allowance('new.org', 'site')] }, 'excluded-site'],
    ['http://x.new.org/', { allowances: [allowance('new.org', 'guesses')] }, 'exempt'],
    ['http://www.new.org/', { allowances: [allowance('new.org', 'host', { twin: true })] }, 'exception'],
    ['http://new.org:8080/', {}, 'custom-port'],
    ['http://neverssl.com/', {}, 'portal-probe'],
    ...'nas com .com a.lan a.corp a.test a.onion a.home.arpa 8.8.8.8 [::1] fritz.box www.routerlogin.net'
      .split(' ')
      .map((host) => [`http://${host}/`, {}, 'local']),
  ])('decides %s with %j: %s', (url, settings, outcome) => {
    const decision = policyWith(settings).decide(url);
    expect(decision.reason ?? decision.source.kind).toBe(outcome);
  });

  it.each([
    ['packaged', 'try'],
    ['user', 'ruled-out'],
    ['channel', 'ruled-out'],
  ])('takes an exclusion of the %s layer as: %s', (layer, outcome) => {
    const rules = [ruleset('both.org', undefined, { exclusions: ['/plain'] })];
    const decision = new Policy({ ...DEFAULT_POLICY, level: 'all' }, [layerOf(layer, rules)]).decide(
      'http://both.org/plain',
    );
    expect(decision.reason ?? decision.source.kind).toBe(outcome);
  });

  it.each(['all', 'strict'])(
    "tries a page on its own host at the level %s, and then a packaged rule's answer",
    (level) => {
      const rules = [ruleset('moves.org', to('secure.moves.org'))];
      const policyOn = (layer) =>
        new Policy({ ...DEFAULT_POLICY, level }, [layerOf(layer, rules)], { sites: siteListOf(['www.moves.org']) });
      const [url, policy] = ['http://moves.org/a', policyOn('packaged')];
      expect(upgradeOf(url, policy.decide(url), policy)).toMatchObject({
        to: 'https://moves.org/a',
        nextTries: ['https://secure.moves.org/a', 'https://www.moves.org/a'],
      });
      const others = [
        policy.decide(url, 'page.org'),
        policy.decide(url, undefined, 1, 'POST'),
        policyOn('user').decide(url),
      ];
      expect(others.map((decision) => decision.url)).toEqual(Array(3).fill('https://secure.moves.org/a'));
    },
  );

  it('leaves the parts and forms of unknown hosts alone', () => {
    const policy = policyWith({});
    expect(policy.decide('http://new.org/', 'page.org').reason).toBe('no-rule');
    expect(policy.decide('http://new.org/', undefined, 1, 'POST').reason).toBe('no-rule');
  });
});

// This watches our reading of the data inside tldts.
it.each([
  ['example.org', 'example.org'],
  ['a.example.co.uk', 'example.co.uk'],
  ['me.github.io', 'me.github.io'],
  ['github.io', undefined],
  ['co.uk', undefined],
  ['amazonaws.com', undefined],
  ['any.ck', undefined],
])('knows whether all subdomains of %s are one site', (domain, site) => expect(siteOfSubdomains(domain)).toBe(site));

describe('secure cookies', () => {
  const secureCookies = [{ host: '.+', name: '^id' }];
  const rules = [
    ruleset('whole.org *.whole.org only.org holed.org *.holed.org', undefined, { secureCookies }),
    ruleset('part.org', undefined, { secureCookies, exclusions: ['^http://part\\.org/plain'] }),
    ruleset('moved.org', to('elsewhere.org'), { secureCookies }),
    ruleset('old.holed.org', to('elsewhere.org')),
  ];

  it('marks none that a withdrawn host gets', () => {
    const layers = [
      { ...layerOf('channel', []), withdrawn: new Set(['only.org', 'a.whole.org']) },
      layerOf('packaged', rules),
    ];
    const policy = new CookiePolicy(new Policy(DEFAULT_POLICY, layers));
    expect(
      ['only.org', '.whole.org', 'whole.org'].map((domain) => policy.shouldSecure({ name: 'id', domain })),
    ).toEqual([false, false, true]);
  });

  it.each([
    ['id', 'only.org', {}, true],
    ['id', '.whole.org', {}, true],
    ['other', 'whole.org', {}, false],
    ['id', '.only.org', {}, false],
    ['id', '.holed.org', {}, false],
    ['id', 'part.org', {}, false],
    ['id', 'moved.org', {}, false],
    ['id', '.whole.org', { allowances: [allowance('a.whole.org', 'site')] }, false],
    ['id', 'only.org', { enabled: false }, false],
  ])('marks %s on %s with %j: %s', (name, domain, settings, expected) => {
    expect(new CookiePolicy(policyOf(rules, settings)).shouldSecure({ name, domain })).toBe(expected);
  });
});
