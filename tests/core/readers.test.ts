import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { siteFromInput } from '../../src/core/host.js';
import { compile, parseRulesets, UpshiftError } from '../../src/core/index.js';
import { LIMITS } from '../../src/core/limits.js';
import { toJson } from '../../src/core/readers/json.js';
import { writeXml } from '../../src/core/readers/xml.js';
import { anyRulesets } from '../support/arbitraries.js';
import { forAll, ruleset } from '../support/rulesets.js';

const read = (input, options = {}) =>
  parseRulesets(input, { file: 'Bücher.txt', ...options }).map((one) => ({ ...one, place: undefined }));
const xml = (inside, attributes = '') =>
  `<ruleset name="A" ${attributes}>\n<target host="a.org"/>\n${inside}\n</ruleset>`;
const RULE = '<rule from="^http:" to="https:"/>';

const CLEAN = [ruleset('xn--bcher-kva.de *.a.org', undefined, { name: 'Bücher' })];
const JSON_RULESET = { name: 'Bücher', target: ['bücher.de', '*.a.org'], rule: [{ from: '^http:', to: 'https:' }] };
const FORMATS = {
  XML: `<ruleset name="Bücher">\n<target host="bücher.de"/>\n<target host="*.a.org"/>\n${RULE}\n</ruleset>\n`,
  'a JSON array': JSON.stringify([JSON_RULESET], null, 1),
  'a channel payload': JSON.stringify({ timestamp: 1, rulesets: [JSON_RULESET] }, null, 1),
  'a host list': '# Hosts\nbücher.de\n\n*.a.org # all\n',
};
const utf16 = (text) => Buffer.from(text, 'utf16le');
const WAYS = {
  'as UTF-8': (text) => Buffer.from(text),
  'with a byte-order mark': (text) => Buffer.from(`\ufeff${text}`),
  'as UTF-16 LE': (text) => utf16(`\ufeff${text}`),
  'as UTF-16 BE': (text) => utf16(`\ufeff${text}`).swap16(),
  'with CRLF': (text) => text.replaceAll('\n', '\r\n'),
  'with CR': (text) => text.replaceAll('\n', '\r'),
  gzipped: (text) => gzipSync(text),
  'gzipped in two parts, and padded': (text) =>
    Buffer.concat([gzipSync(text.slice(0, 9)), gzipSync(text.slice(9)), Buffer.alloc(512)]),
  'with capitals, spaces and a trailing dot': (text) => text.replace('bücher.de', ' BÜCHER.De. '),
  'with a decomposed accent': (text) => text.replace('bücher.de', 'bu\u0308cher.de'),
};

it.each([16_383, 16_384, 16_385, 32_768])('reads all of joined gzip files, the first of which has %i bytes', (size) => {
  const stored = (text) => gzipSync(text, { level: 0 });
  const first = stored('a.org\n'.padEnd(size - stored('').length, '\n'));
  const rulesets = parseRulesets(Buffer.concat([first, gzipSync('b.org\n')]));
  expect([first.length, rulesets[0].targets]).toEqual([size, ['a.org', 'b.org']]);
});

describe.each(Object.entries(FORMATS))('%s', (_, text) => {
  it.each(Object.entries(WAYS))('reads the same %s', (_, save) => expect(read(save(text))).toEqual(CLEAN));

  it.each([
    ['UTF-16 without a mark', utf16(text)],
    ['Latin-1', Buffer.from(text, 'latin1')],
  ])('is refused as %s, with its name and what to do', (_, bytes) => {
    expect(() => read(bytes)).toThrow(/^Bücher\.txt: .*encoding.*; save it as UTF-8$/);
  });

  it('yields only our own errors when fuzzed', () => {
    const insert = fc.oneof(
      fc.uint8Array({ maxLength: 3 }),
      fc
        .constantFrom(
          ...'<>"&;[]{}(*\\,:/'.split(''),
          '<!--',
          '<![CDATA[',
          '&#0;',
          '<__proto__>',
          'null',
          '<!DOCTYPE a [',
        )
        .map(Buffer.from),
    );
    const edits = fc.array(fc.tuple(fc.noBias(fc.nat(400)), fc.nat(4), insert), { minLength: 1, maxLength: 4 });
    const outcomes = new Set();
    forAll(
      [fc.constantFrom(Buffer.from(text), gzipSync(text), utf16(text)), edits],
      (start, changes) => {
        const bytes = changes.reduce(
          (all, [at, cut, more]) =>
            Buffer.concat([all.subarray(0, at % (all.length + 1)), more, all.subarray((at % (all.length + 1)) + cut)]),
          start,
        );
        try {
          compile(read(bytes)).tryRewrite('http://x.a.org/');
          outcomes.add('read');
        } catch (error) {
          if (!(error instanceof UpshiftError)) throw error;
          expect(error.message).toMatch(/^Bücher\.txt/);
          outcomes.add('refused');
        }
      },
      2500,
    );
    expect(outcomes.size).toBe(2);
  });
});

it.each(['```json', '# My rules'])('does not take JSON for a host list after the line %s', (first) => {
  const problems = [];
  const text = `${first}\n[\n{"target": [\n"a.org"\n]}]`;
  expect(read(text, { onProblem: ({ message }) => problems.push(message) })).toEqual([]);
  expect(problems).toEqual([expect.stringContaining(':2: XML or JSON starts here')]);
});

describe('XML', () => {
  it('reads character references, and guesses at no declared encoding', () => {
    expect(read(FORMATS.XML.replace('ü', '&#252;').replace('ü', '&#xFC;'))).toEqual(CLEAN);
    const cyrillic = `<?xml version="1.0" encoding="windows-1251"?>${xml(RULE).replace('"A"', '"\xcc\xe8\xf0"')}`;
    expect(() => read(Buffer.from(cyrillic, 'latin1'))).toThrow('save it as UTF-8');
    expect(read(xml('<rule from="a&amp;amp;b" to="c"/>'))[0].rules[0].from).toBe('a&amp;b');
  });

  it('reads several rulesets under any root, and passes over unknown attributes and platforms', () => {
    const all = read(`<any><deep>${xml(RULE, 'f="x" platform="cacert"')}</deep>${xml(RULE)}</any>`);
    expect(all.map(({ platform }) => platform)).toEqual(['cacert', undefined]);
  });

  it('skips a broken ruleset, reports it, and keeps the rest', () => {
    const problems = [];
    const all = read(`<r>${xml('<rule from="(" to=""/>')}${xml(RULE)}</r>`, { onProblem: (one) => problems.push(one) });
    expect(all).toHaveLength(1);
    expect(problems).toMatchObject([{ file: 'Bücher.txt', line: 3 }]);
  });
});

it('reads back what it writes, as XML and as JSON', () => {
  forAll(
    [anyRulesets],
    (rulesets) => {
      rulesets[0] = { ...rulesets[0], name: '<"&amp;\t\'>' };
      expect(read(rulesets.map(writeXml).join(''))).toEqual(rulesets);
      expect(read(JSON.stringify(rulesets.map(toJson)))).toEqual(rulesets);
    },
    100,
  );
});

it('reads the last of many international names as it does the first', () => {
  const hosts = Array.from({ length: 50_000 }, (_, i) => `bücher${i}.de`);
  expect(read(Buffer.from(hosts.join('\n')))[0].targets).toHaveLength(hosts.length);
});

it('takes the host from each URL of a list', () => {
  expect(read('https://u:p@A.org:8443/x?y\nb.org/path\n[::1]')[0].targets).toEqual(['a.org', 'b.org', '[::1]']);
});

it.each([
  ['an invalid pattern', xml('<rule from="(" to=""/>'), ':3: <rule from> is not a valid pattern: unterminated group'],
  ['a missing attribute', xml('<rule from="a"/>'), ':3: <rule> has no "to" attribute'],
  ['a ruleset without rules', xml(''), ':1: ruleset "A" has no <rule>'],
  ['a star inside a label', xml('<target host="a*.org"/>'), ':3: "a*.org" is not a valid host name; a * must'],
  ['cut XML', xml(RULE).slice(0, -10), ':1: not well-formed XML: <ruleset> is never closed'],
  ['an unknown reference', xml('<rule from="&nbsp;" to=""/>'), ':3: "&nbsp;" is not a reference'],
  ['a web page', '<html><body>Not found</body></html>', ': this is a web page'],
  ['cut JSON', '[{"name": "A"', 'not valid JSON'],
  ['JSON of another shape', '[{"name": "A", "target": "a.org"}]', 'ruleset 1: "target" is wrong'],
  ['a line that is no host', 'a.org\nnot a host', ':2: "not a host" is not a valid host name'],
  ['an empty file', '', ': holds no rules'],
  ['cut gzip', gzipSync('a.org').subarray(0, -4), 'the gzip data is cut short'],
  ['gzip with a wrong checksum', gzipSync('a.org').fill(1, 18, 19), 'the gzip data is cut short or damaged'],
  [
    'gzip whose second part is cut',
    Buffer.concat([gzipSync('a.org\n'), gzipSync('b.org')]).subarray(0, -9),
    'cut short',
  ],
  ['another code page', Buffer.from('a.org\n\xef\xf0\xe8\xec\xe5\xf0.ru', 'latin1'), 'save it as UTF-8'],
  ['entities', `<!DOCTYPE r [<!ENTITY a "aaaa">]>${xml(RULE)}`, ':1: entity declarations are refused'],
  ['deep XML', '<a>'.repeat(50_000) + '</a>'.repeat(50_000), 'deeper than the limit of 32'],
  ['a long pattern', xml(`<rule from="${'a'.repeat(20_000)}" to=""/>`), 'longer than the limit of 16384'],
  ['a deep pattern', xml(`<rule from="${'('.repeat(99)}${')'.repeat(99)}" to=""/>`), 'deeper than the limit of 50'],
])('refuses %s with its cause', (_, input, cause) => {
  expect(() => read(input)).toThrow(UpshiftError);
  expect(() => read(input)).toThrow(cause);
});

it('refuses a file, its unpacked content or a URL past its limit', () => {
  expect(() => read(Buffer.alloc(LIMITS.sourceBytes + 1))).toThrow('the file is larger than the limit of 128 MiB');
  const bomb = gzipSync(Buffer.alloc(LIMITS.gunzippedBytes + 1, ' '), { level: 1 });
  expect(() => read(bomb)).toThrow('the unpacked content is larger than the limit of 128 MiB');
  expect(() => compile(CLEAN).tryRewrite(`http://b.org/${'a'.repeat(LIMITS.urlLength)}`)).toThrow('limit of 2 MiB');
});

it.each([' HTTPS://u@Bücher.de.:8080/a?b ', 'bücher.de:80', '*.BÜCHER.DE', 'xn--bcher-kva.de/'])(
  'makes one exclusion key of %j',
  (input) => expect(siteFromInput(input)).toBe('xn--bcher-kva.de'),
);
