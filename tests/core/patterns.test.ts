import fc from 'fast-check';
import { expect, it } from 'vitest';
import { compile } from '../../src/core/index.js';
import { canBacktrackBadly } from '../../src/core/patterns/ambiguity.js';
import { Pattern } from '../../src/core/patterns/pattern.js';
import { parseTemplate, substitute } from '../../src/core/patterns/template.js';
import { forAll, ruleset } from '../support/rulesets.js';

const of = fc.constantFrom;
const { sequence: anyPattern } = fc.letrec((tie) => ({
  group: fc
    .tuple(
      of('(', '(', '(?:'),
      fc.array(tie('sequence'), { minLength: 1, maxLength: 2 }),
      of('', '', '?', '*', '+', '+?', '??', '{2}', '{0}', '{1,2}'),
    )
    .map(([open, options, count]) => `${open}${options.join('|')})${count}`),
  look: fc.tuple(of('(?=', '(?!', '(?<=', '(?<!'), tie('sequence')).map(([open, body]) => `${open}${body})`),
  sequence: fc
    .array(
      fc.oneof(
        { maxDepth: 2 },
        of('a', 'b', 'a*', '.', '[ab]+', '\\w??', '^', '$', '\\b', '\\1', '/'),
        tie('group'),
        tie('look'),
      ),
      { maxLength: 3 },
    )
    .map((items) => items.join('')),
}));

it('matches and replaces as RegExp does', () => {
  const text = fc.string({ unit: of('a', 'b', '/'), maxLength: 6 });
  const template = of('<$1|$2>', "$&$`$'", '$$1$3', '$10$0$01', '$<n>');
  forAll(
    [anyPattern, text, template],
    (source, input, to) => {
      const pattern = new Pattern(source);
      const bounds = pattern.find(input);
      const answer = bounds ? substitute(input, bounds, parseTemplate(to, pattern.groups)) : input;
      expect(answer).toBe(input.replace(new RegExp(source), to));
    },
    30_000,
  );
});

const SLOW = [
  '(a+)+$',
  '(a|a)*$',
  '(a*)*b',
  '(\\w+\\d*)+!!',
  '(?:a|aa)+$',
  '.*.*.*.*.*b',
  '(?=(a+)+$)',
  '(a{1,30}){1,30}$',
];

it.each(SLOW)('gives up on %s instead of stalling, and tries the next ruleset', (ending) => {
  const engine = compile([ruleset('a.org', [[`^http://a\\.org/${ending}`, 'https://b.org/']]), ruleset('a.org')]);
  const path = `${'a'.repeat(200)}!`;
  expect(engine.explain(`http://a.org/${path}`).steps.map(({ kind }) => kind)).toEqual(['too-slow', 'rewritten']);
  expect(engine.tryRewrite(`http://a.org/${path}`)).toBe(`https://a.org/${path}`);
});

it('replaces named groups', () => {
  const engine = compile([ruleset('a.org', [['^http://a\\.org/(?<n>\\w)\\k<n>', 'https://a.org/$<n>$<none>$1']])]);
  expect(engine.tryRewrite('http://a.org/xx/')).toBe('https://a.org/xx/');
});

it('never gives up on a safe pattern, however long the URL', () => {
  const engine = compile([ruleset('a.org', [['^http://a\\.org/(x)?(\\w*)\\.png$', 'https://b.org/$1$2']])]);
  const name = 'a'.repeat(1_000_000);
  expect(engine.tryRewrite(`http://a.org/${name}.png`) === `https://b.org/${name}`).toBe(true);
});

it('still applies a risky pattern to the URLs on which it is quick', () => {
  const engine = compile([ruleset('a.org', [['^http://a\\.org/(a+)+$', 'https://b.org/$1']])]);
  expect(engine.tryRewrite('http://a.org/aaa')).toBe('https://b.org/aaa');
});

it.each(['^http:', '^http://(www\\.)?a\\.org/', '^http://([\\w-]+\\.)+a\\.org/(.*)', '^http://a\\.org/(ab+)+c'])(
  'takes %s for safe',
  (source) => expect(canBacktrackBadly(source)).toBe(false),
);
