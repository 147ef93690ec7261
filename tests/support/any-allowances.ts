import fc from 'fast-check';
import { LEVELS } from '../../src/core/policy/levels.js';
import { allowance, ruleset } from './rulesets.js';

/** Few hosts, so that rules, the list, allowances and requests often meet. */
const NAMES = ['a.org', 'www.a.org', 'x.a.org', 'y.x.a.org', 'b.com', 'www.b.com', 'c.co.uk', 'xa.org'];
const OTHERS = ['203.0.113.7', '203.0.114.7', '192.168.1.1', '[2001:db8::1]', 'nas', 'printer.lan', 'fritz.box'];
const PROBES = ['neverssl.com', 'x.neverssl.com', 'captive.apple.com', 'www.gstatic.com'];
export const TABS = [1, 2];

export const RULESETS = [ruleset('www.a.org'), ruleset('*.b.com'), ruleset('neverssl.com')];
export const LISTED = ['y.x.a.org'];

const host = fc.constantFrom(...NAMES, ...NAMES, ...OTHERS);
const port = fc.constantFrom('', '', '', '8080');
const path = fc.constantFrom('/', '/p', '/p?q', '/generate_204', '/hotspot-detect.html');
const address = (from) =>
  fc.tuple(from, port, path).map(([name, at, rest]) => `http://${name}${at && `:${at}`}${rest}`);
const inTab = fc.constantFrom(...TABS).map((tabId) => ({ kind: 'tab', tabId }));
const lifetime = fc.oneof(fc.constant({ kind: 'always' }), inTab);

const anyAllowance = fc.oneof(
  fc.tuple(host, fc.constantFrom('site', 'guesses', 'domain')).map((all) => allowance(...all)),
  fc
    .tuple(
      host,
      fc.constantFrom('host', 'host', 'fallback'),
      fc.record({ port: fc.option(port, { nil: undefined }), twin: fc.boolean(), lifetime }),
    )
    .map((all) => allowance(...all)),
  fc.constantFrom('203.0.113.0/24', '203.0.112.0/22', '203.0.113.4/30').map((range) => allowance(range, 'range')),
  fc
    .tuple(address(host), inTab)
    .map(([url, own]) => allowance(new URL(url).hostname, 'address', { url, lifetime: own })),
);

export const anySettings = fc.record({
  level: fc.constantFrom(...LEVELS),
  allowances: fc.array(anyAllowance, { maxLength: 5 }),
});
export const anyKnownHttp = fc.subarray(NAMES.filter((name) => !LISTED.includes(name)));

/** A part has the address of its page as `top`. */
export const anyRequests = fc.array(
  fc.record({
    url: address(fc.oneof(host, host, fc.constantFrom(...PROBES))),
    top: fc.option(address(host), { nil: undefined, freq: 2 }),
    tabId: fc.constantFrom(...TABS),
    method: fc.constantFrom('GET', 'GET', 'POST'),
  }),
  { minLength: 40, maxLength: 40 },
);

export function wantedFor(policy, { url, top, tabId, method }) {
  const decision = policy.decide(url, top && new URL(top).hostname, tabId, method);
  return decision.kind === 'leave' ? url : decision.url;
}
