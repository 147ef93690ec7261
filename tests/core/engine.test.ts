import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { candidatesOf } from '../../src/core/engine/lookup.js';
import { EditableRules } from '../../src/core/engine/editable.js';
import { Labels } from '../../src/core/rulesets/labels.js';
import { tryUrl } from '../../src/core/host.js';
import { compile, decode, UpshiftError } from '../../src/core/index.js';
import { anyRulesets, anyUrls, roughUrl } from '../support/arbitraries.js';
import { referenceEngine } from '../../scripts/samples/reference-engine.js';
import { forAll, layerOf, ruleset } from '../support/rulesets.js';

const to = (host) => [['^http://[^/]+/', `https://${host}/`]];

describe('semantics', () => {
  const engine = compile([
    ruleset('a.org *.wild.org right.* mid.*.org xn--bcher-kva.de 192.0.2.1'),
    ruleset('off.org', undefined, { defaultOff: 'expired' }),
    ruleset('platform.org', undefined, { platform: 'cacert' }),
    ruleset('mine.org', undefined, { defaultOff: 'user rule' }),
    ruleset('down.org', [['^http://down', 'http://other']]),
    ruleset('onion.org', [['^http://onion\\.org', 'http://abc.onion']]),
    ruleset('raw.org', [['^http://raw\\.org/', 'https://RAW.org/a b/']]),
  ]);

  it.each([
    ['HTTP://A.org:80/x/../y', 'https://a.org/y'],
    ['http://a.org../', 'https://a.org/'],
    ['http://u:p$1@a.org/', 'https://u:p$1@a.org/'],
    ['http://a.org:8080', 'https://a.org:8080/'],
    ['http://bücher.de/', 'https://xn--bcher-kva.de/'],
    ['http://0xc0.0.513/', 'https://192.0.2.1/'],
    ['http://x.y.wild.org/', 'https://x.y.wild.org/'],
    ['http://right.de/', 'https://right.de/'],
    ['http://mid.x.org/', 'https://mid.x.org/'],
    ['http://mine.org/', 'https://mine.org/'],
    [`http://${'x.'.repeat(200)}wild.org/`, `https://${'x.'.repeat(200)}wild.org/`],
    ['http://onion.org/', 'http://abc.onion/'],
    ['http://raw.org/', 'https://RAW.org/a b/'],
  ])('rewrites %s', (url, answer) => expect(engine.tryRewrite(url)).toBe(answer));

  it.each([
    ...['http://wild.org/', 'http://right.co.uk/', 'http://mid.x.y.org/', 'http://www.a.org/', 'HTTP://Other.org'],
    ...['http://off.org/', 'http://platform.org/', 'http://down.org/', 'ftp://a.org/', 'https://A.org', 'ws://a.org/'],
  ])('returns %s as it came', (url) => expect(engine.tryRewrite(url)).toBe(url));

  it.each(['', 'a.org', 'http://', 'http://a b/', 'http://a.org:x/', 'http://xn--a/'])('throws on %j', (url) => {
    expect(() => engine.tryRewrite(url)).toThrow(UpshiftError);
  });

  it('tries complex, exact, right and left targets in that order, the longest suffix first', () => {
    const targets = ['a.*.c.org', 'a.b.c.org', 'a.b.c.*', '*.b.c.org', '*.c.org'];
    const all = targets.map((target, i) => ruleset(target, to(`${i}.org`)));
    const answers = all.map((_, i) => compile(all.slice(i).reverse()).tryRewrite('http://a.b.c.org/'));
    expect(answers).toEqual(targets.map((_, i) => `https://${i}.org/`));
  });

  it('explains each ruleset that it tried', () => {
    const { steps, result } = compile([
      ruleset('a.org', undefined, { name: 'Off', defaultOff: 'expired' }),
      ruleset('a.org', undefined, { name: 'Excludes', exclusions: ['/x'] }),
      ruleset('a.org', [['/y', '/z']], { name: 'Misses' }),
      ruleset('a.org', [['^http:', 'ftp:']], { name: 'Invalid' }),
      ruleset('a.org', undefined, { name: 'Wins' }),
      ruleset('a.org', undefined, { name: 'Unasked' }),
    ]).explain('http://a.org/x');
    expect(result).toBe('https://a.org/x');
    expect(steps).toEqual([
      { ruleset: 'Off', kind: 'off', reason: 'expired' },
      { ruleset: 'Excludes', kind: 'excluded', pattern: '/x' },
      { ruleset: 'Misses', kind: 'no-match' },
      { ruleset: 'Invalid', kind: 'invalid-answer', rule: { from: '^http:', to: 'ftp:' }, answer: 'ftp://a.org/x' },
      { ruleset: 'Wins', kind: 'rewritten', rule: { from: '^http:', to: 'https:' }, answer: result },
    ]);
  });

  it('counts what it holds', () => {
    expect(engine.stats()).toEqual({
      ...{ rulesets: 7, activeRulesets: 5, targets: 12, rules: 7, exclusions: 0 },
      ...{ bytes: engine.encode().length, formatVersion: 2 },
    });
  });

  it('works with no rulesets, and with more than 65,536', () => {
    expect(compile([]).tryRewrite('http://a.org/')).toBe('http://a.org/');
    const many = Array.from({ length: 66_000 }, (_, i) => ruleset(`h${i}.org`));
    const large = compile([...many, ruleset('last.org', to('end.org'))]);
    expect(large.tryRewrite('http://last.org/')).toBe('https://end.org/');
  });
});

describe('beside the reference', () => {
  it('agrees on random rulesets, before and after encoding, and in explain', () => {
    let rewritten = 0;
    forAll(
      [anyRulesets, anyUrls],
      (rulesets, urls) => {
        const [engine, reference] = [compile(rulesets), referenceEngine(rulesets)];
        const decoded = decode(engine.encode());
        for (const url of urls) {
          const answer = reference.tryRewrite(url);
          if (answer !== url) rewritten++;
          expect([engine.tryRewrite(url), decoded.tryRewrite(url), engine.explain(url).result]).toEqual(
            Array(3).fill(answer),
          );
        }
      },
      600,
    );
    expect(rewritten).toBeGreaterThan(1000);
  });

  it('agrees on text that is not canonical, where the quick path must hand over to URL', () => {
    const rulesets = [
      ruleset('a.com *.a.com a.* 0.0.0.1'),
      ruleset('b.com *.b.com', to('b.org'), { exclusions: ['x$'] }),
    ];
    const [engine, reference] = [compile(rulesets), referenceEngine(rulesets)];
    forAll(
      [roughUrl],
      (url) => {
        if (tryUrl(url)) expect(engine.tryRewrite(url)).toBe(reference.tryRewrite(url));
        else expect(() => engine.tryRewrite(url)).toThrow(UpshiftError);
      },
      30_000,
    );
  });

  it.each(['', '*.'])('agrees on %jhosts whose 32-bit hashes collide', (star) => {
    const [labels, seen] = [new Labels(), new Map()];
    const pairs = [];
    for (let i = 0; pairs.length < 3; i++) {
      const target = `${star}h${(i * 2_654_435_761).toString(36)}.org`;
      const hash = labels.hashOf(target);
      if (seen.has(hash)) pairs.push([seen.get(hash), target]);
      seen.set(hash, target);
    }
    // Of the last pair only one is listed: the other must not pass for it.
    const targets = pairs.flat();
    const rulesets = targets.slice(0, -1).map((target, i) => ruleset(target, to(`${i}.org`)));
    const urls = targets.map((target) => `http://${target.replace('*', 'x')}/`);
    const answers = urls.map((url) => compile(rulesets).tryRewrite(url));
    expect(answers).toEqual(urls.map(referenceEngine(rulesets).tryRewrite));
    expect(new Set(answers).size).toBe(6);
    expect(answers.at(-1)).toBe(urls.at(-1));
  });
});

it('finds the same rulesets in edited rules as in freshly encoded ones', () => {
  const editable = new EditableRules();
  let current = [];
  forAll(
    [anyRulesets, fc.nat(8), anyUrls],
    (added, kept, urls) => {
      current = [...current.slice(0, kept), ...added];
      editable.update(current);
      const { index } = layerOf('user', current);
      for (const host of urls.map((url) => new URL(url).hostname.replace(/\.$/, ''))) {
        const names = (rules) => candidatesOf(rules, host).map(({ name }) => name);
        expect(names(editable)).toEqual(names(index));
      }
    },
    150,
  );
});
