import { expect, it } from 'vitest';
import { linter } from '../../src/core/lint/lint.js';
import { ruleset } from '../support/rulesets.js';

const RULE = ['^http://a\\.org/x', 'https://a.org/x'];

it.each([
  ['unanchored', ruleset('a.org', [['http://a\\.org/', 'https://a.org/']])],
  ['downgrade', ruleset('a.org', [[RULE[0], 'http://b.org/']])],
  ['unmatched-test', ruleset('a.org', [RULE], { tests: ['http://a.org/y'] })],
  ['unmatched-test', ruleset('a.org', undefined, { tests: ['http://b.org/'] })],
  ['dead-target', ruleset('a.org b.org', [RULE])],
  ['dead-target', ruleset('a.org *.a.org', [RULE])],
  ['slow-pattern', ruleset('a.org', [[`${RULE[0]}(a+)+$`, RULE[1]]])],
  ['slow-pattern', ruleset('a.org', undefined, { secureCookies: [{ host: '.+', name: '^(a+)+$' }] })],
  ...['htps://a.org/', 'https://www.a.org', 'https://a\\.org/', 'https://$2.org/', 'https://a.org/$1'].map((to) => [
    'broken-answer',
    ruleset('a.org', [['^http://a\\.org/', to]]),
  ]),
  ['broken-answer', ruleset('a.org', [['^http:', 'https']])],
  ['dead-rule', ruleset('a.org', [['^https://a\\.org/', 'https://b.org/'], RULE])],
])('reports %s', (kind, one) => expect(linter()(one).map((finding) => finding.kind)).toEqual([kind]));

it('passes a cookie pattern that cannot stall, and an answer that needs no slash', () => {
  expect(
    linter()(ruleset('a.org', undefined, { secureCookies: [{ host: '.*\\.a\\.org$', name: 'BIGip\\w+$' }] })),
  ).toEqual([]);
  expect(
    linter()(
      ruleset('a.org', [
        ['^http://a\\.org/$', 'https://www.a.org'],
        ['^http://a\\.org', 'https://www.a.org'],
      ]),
    ),
  ).toEqual([]);
});

it('has nothing to say of a sound ruleset, or of a rewrite to an onion service', () => {
  const tests = ['http://a.org/x', 'http://a.org/y'];
  expect(linter()(ruleset('a.org', [RULE], { exclusions: ['^http://a\\.org/y'], tests }))).toEqual([]);
  expect(linter()(ruleset('a.org', [[RULE[0], 'http://abc.onion/']]))).toEqual([]);
});
