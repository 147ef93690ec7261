import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { checksum } from '../../src/core/container.js';
import { EncodedEngine } from '../../src/core/engine/engine.js';
import { compile, decode, parseRulesets, UpshiftError } from '../../src/core/index.js';
import { anyRulesets } from '../support/arbitraries.js';
import { TEST_RULES } from '../support/files.js';
import { forAll } from '../support/rulesets.js';

const bytes = compile(parseRulesets(readFileSync(TEST_RULES))).encode();
const ANSWERS = {
  'http://plain.test/': 'https://plain.test/',
  'http://a.wild.test/': 'https://a.wild.test/',
  'http://swap.test/a': 'https://secure.swap.test/a',
  'http://paths.test/old/a.html': 'https://paths.test/new/a',
  'http://paths.test/plain/': 'http://paths.test/plain/',
  'http://hooked.test/a/a/': 'https://hooked.test/twice/a/',
  'http://a.b.complex.test/': 'https://a.b.complex.test/',
  'http://off.test/': 'http://off.test/',
};
const answersOf = (engine) => Object.fromEntries(Object.keys(ANSWERS).map((url) => [url, engine.tryRewrite(url)]));

it('opens a file of format 1', () => {
  expect(answersOf(decode(readFileSync('tests/formats/engine-1.bin')))).toEqual(ANSWERS);
});

it('opens bytes at an odd offset', () => {
  expect(answersOf(decode(Uint8Array.of(0, ...bytes).subarray(1)))).toEqual(ANSWERS);
});

it('gives the same bytes for the same input, and holds every ruleset whole', () => {
  const sorted = (rulesets) => rulesets.map((one) => ({ ...one, targets: one.targets.toSorted() }));
  forAll(
    [anyRulesets, fc.string({ unit: 'binary' })],
    (rulesets, text) => {
      rulesets[0] = { ...rulesets[0], name: `<${text}>`, secureCookies: [{ host: '.', name: 'é' }] };
      const encoded = compile(rulesets).encode();
      expect(Buffer.compare(compile(structuredClone(rulesets)).encode(), encoded)).toBe(0);
      expect(sorted(new EncodedEngine(encoded).rulesets())).toEqual(sorted(rulesets));
    },
    100,
  );
});

it('refuses a file that is cut anywhere', () => {
  for (let length = 1; length < bytes.length; length++)
    expect(() => decode(bytes.slice(0, length))).toThrow('cut short');
});

it('refuses a file with any one byte altered', () => {
  for (let i = 0; i < bytes.length; i++) expect(() => decode(bytes.with(i, bytes[i] ^ 0x10))).toThrow(UpshiftError);
  expect(() => decode(bytes.with(200, ~bytes[200]))).toThrow(/expected checksum \w{8}, found \w{8}/);
});

it('refuses a newer format by name', () => {
  expect(() => decode(bytes.with(4, 3))).toThrow('format version 3, expected 2; update Upshift');
});

it('throws only its own errors on damage that the checksum was made to fit', () => {
  let opened = 0;
  const edits = fc.array(fc.tuple(fc.noBias(fc.nat(bytes.length - 1)), fc.nat(255)), { minLength: 1, maxLength: 4 });
  forAll(
    [edits],
    (changes) => {
      const copy = bytes.slice();
      for (const [index, value] of changes) copy[index] = value;
      const words = new Int32Array(copy.buffer);
      words[3] = checksum(words);
      try {
        const engine = decode(copy);
        opened++;
        answersOf(engine);
        for (const url of Object.keys(ANSWERS)) engine.explain(url);
        new EncodedEngine(copy).rulesets();
      } catch (error) {
        if (!(error instanceof UpshiftError)) throw error;
      }
    },
    5000,
  );
  expect(opened).toBeGreaterThan(500);
});
