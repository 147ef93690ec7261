import fc from 'fast-check';
import { zipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { compile, parseRulesets, UpshiftError } from '../../src/core/index.js';
import { LISTS, TEXT_LISTS } from '../support/lists.js';
import { forAll } from '../support/rulesets.js';

function read(input, file = 'list.txt') {
  const problems = [];
  const targets = parseRulesets(input, { file, onProblem: ({ message }) => problems.push(message) }).flatMap(
    (one) => one.targets,
  );
  return { targets, problems };
}
const BOTH = { targets: ['shop.example', 'xn--bcher-kva.example'], problems: [] };

const WAYS = {
  'with a byte-order mark and CRLF': (text) => Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`),
  'as UTF-16': (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
  'with CR': (text) => Buffer.from(text.replaceAll('\n', '\r')),
  'in capitals': (text) =>
    text.includes('{') ? text.replace(/\S+example|force-https/g, (word) => word.toUpperCase()) : text.toUpperCase(),
  zipped: (text) => zipSync({ 'a.csv': Buffer.from(text) }),
};

describe.each(Object.entries(TEXT_LISTS))('%s', (_, text) => {
  it.each(Object.entries(WAYS))('reads the same %s', (_, save) => expect(read(save(text))).toEqual(BOTH));
});

describe.each(Object.entries(LISTS))('%s', (name, content) => {
  it('is read', () => expect(read(content)).toEqual(BOTH));

  it('gives only our own errors when damaged', () => {
    const whole = Buffer.from(content);
    const insert = fc.oneof(fc.uint8Array({ maxLength: 2 }), fc.constantFrom(...'",;\t\n/*{}[]#.').map(Buffer.from));
    const outcomes = new Set();
    forAll(
      [fc.noBias(fc.nat(whole.length)), fc.nat(3), insert],
      (at, cut, more) => {
        try {
          const rulesets = parseRulesets(Buffer.concat([whole.subarray(0, at), more, whole.subarray(at + cut)]), {
            file: 'list',
          });
          compile(rulesets);
          // An archive has checksums, so it is read whole or not at all.
          if (name.includes('zip')) expect(rulesets[0].targets).toEqual(BOTH.targets);
          outcomes.add('read');
        } catch (error) {
          if (!(error instanceof UpshiftError)) throw error;
          expect(error.message).toMatch(/^list/);
          outcomes.add('refused');
        }
      },
      600,
    );
    expect(outcomes.size).toBe(2);
  });
});

it.each([
  [
    'comments',
    '//old.example\n; b.example\n! c.example\na.example // d.example\ne.example ; note',
    ['a.example', 'e.example'],
  ],
  [
    'two URLs on a line',
    'http://a.example/ http://b.example/\nhttp://c.example/#top http://d.example/',
    ['a.example', 'b.example', 'c.example', 'd.example'],
  ],
  [
    'a URL with a space or a comma in its path',
    'http://a.example/my file.pdf\nhttp://b.example/x,y.html',
    ['a.example', 'b.example'],
  ],
  ['a header', 'Domain\na.example', ['a.example']],
  ['a leading dot', '.shop.example', ['shop.example', '*.shop.example']],
  ['names without a dot', 'intranet\nmynas\n10.0.0.1', ['intranet', 'mynas', '10.0.0.1']],
  [
    'subdomains in the preload list',
    '{"entries": [{"name": "a.example", "mode": "force-https", "include_subdomains": true}]}',
    ['a.example', '*.a.example'],
  ],
])('reads %s', (_, text, targets) => expect(read(text)).toEqual({ targets, problems: [] }));

it.each([
  ['news.example##.banner', 'is an ad-blocking rule'],
  ['news.example#@#.banner', 'is an ad-blocking rule'],
  ['||ads.example^', 'is an ad-blocking rule'],
  ['2024', 'is a number'],
  ['1.5', 'is a number'],
  ['2024-01-31', 'is not a valid host name'],
  ['N/A', 'is not a valid host name'],
  ['*.gov', 'never matches'],
  ['.gov', 'never matches'],
])('reports the line %s, and keeps the others', (line, cause) => {
  expect(read(`a.example\n${line}\nb.example`)).toEqual({
    targets: ['a.example', 'b.example'],
    problems: [expect.stringMatching(`^list.txt:2: .*${cause}`)],
  });
});

it.each([
  ['build', '#!/bin/sh\nmake\nexit\n', 'this is a script'],
  ['build.sh', 'make\nexit\n', 'this is a script'],
  ['build', 'cd src\nmake\nexit\n', 'this is not a rule file'],
  ['easy.txt', '[Adblock Plus 2.0]\n-ad-banner.\n', 'this is an ad-blocking list'],
  [
    'easy.txt',
    '! Title\n||a.example^\nb.example##.ad\n@@||c.example^$script\n.ads.js\n',
    'this is an ad-blocking list',
  ],
  [
    'marks.html',
    '<!DOCTYPE NETSCAPE-Bookmark-file-1>\n<DL><p><DT><A HREF="http://a.example/">A</A>',
    'these are exported bookmarks',
  ],
  ['Bookmarks', '{"checksum": "a", "roots": {}}', 'these are exported bookmarks'],
  ['dump.json', '{"disabledList": []}', 'these are settings'],
  ['top.xlsx', zipSync({ '[Content_Types].xml': Buffer.from('<a/>') }), 'this is a spreadsheet'],
  ['pairs.csv', '1,a.com,b.com\n2,c.com,d.com', 'columns 2 and 3 hold hosts'],
  ['cut.zip', LISTS['a zip archive'].subarray(0, -30), 'the zip archive is cut short'],
  ['escape.zip', zipSync({ '../a.txt': Buffer.from('a.org') }), 'the path "../a.txt" escapes'],
])('says in one message what %s is', (file, content, cause) => {
  expect(read(content, file)).toEqual({ targets: [], problems: [expect.stringContaining(`${file}: ${cause}`)] });
});

it.each(['#N/A', '#REF!', '#DIV/0!'])("keeps a row whose rank is a spreadsheet's %s", (error) =>
  expect(read(`rank,domain\n${error},shop.example\n#2,old.example\n3,bücher.example`)).toEqual(BOTH),
);

it.each([
  ['[\n{"name": "A"},\n]', 2],
  ['[\n\n{"name": "A",,\n"b": 1}]', 3],
  ['// Note\n{\n"entries": [1 2]}', 3],
])('gives the line of the fault in %j', (text, line) =>
  expect(read(text).problems).toEqual([expect.stringContaining(`list.txt:${line}: not valid JSON`)]),
);

it('drops a target that can never match, and trims an answer', () => {
  const xml =
    '<ruleset name="A"><target host="*.gov"/><target host="a.gov"/><rule from="^http:" to=" https:"/></ruleset>';
  expect(read(xml)).toEqual({ targets: ['a.gov'], problems: [expect.stringContaining('"*.gov" never matches')] });
  expect(compile(parseRulesets(xml, { onProblem() {} })).tryRewrite('http://a.gov/')).toBe('https://a.gov/');
});

it("points a list of the Chrome UX Report's origins to --sites, and still reads it", () => {
  const text = 'https://a.example\nhttps://b.example\nhttp://c.example\n';
  expect(read(text)).toEqual({
    targets: ['a.example', 'b.example', 'c.example'],
    problems: [expect.stringContaining('--sites')],
  });
  expect(parseRulesets(text)).toHaveLength(1);
});

it("reads Wget's HSTS file with its flag for subdomains, and without other ports", () => {
  const text =
    '# HSTS 1.0 Known Hosts database for GNU Wget.\n# Edit at your own risk.\na.org\t0\t1\t1700000000\t600\nb.org\t0\t0\t1700000000\t600\nc.org\t8443\t0\t1\t600\n';
  expect(parseRulesets(text)[0].targets).toEqual(['a.org', '*.a.org', 'b.org']);
});

it.each([
  ['Rank,Domain\r\n', 'has a header, but no rows'],
  ['"rank";"domain"', 'has a header, but no rows'],
  ['Windows Registry Editor Version 5.00\r\n\r\n[HKEY_LOCAL_MACHINE\\Software]', 'a Windows registry file'],
])('names the true cause for %j', (text, cause) => {
  expect(() => parseRulesets(text)).toThrow(cause);
});
