import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, it, vi } from 'vitest';
import { parseRulesets } from '../../src/core/index.js';
import { parse } from '../../src/node/index.js';
import { unxz } from '../../src/node/xz.js';
import { COMMAND, folderWith, run, TEST_RULES, upshift } from '../support/files.js';

const targetsIn = (text) => parseRulesets(text).flatMap(({ targets }) => targets);

it('keeps the columns of a CSV row in rewrite, and the commas of a URL', async () => {
  const rows = [
    ['http://plain.test/,NEWS,News media', 'https://plain.test/,NEWS,News media'],
    ['http://plain.test/a/b,NEWS,News media', 'https://plain.test/a/b,NEWS,News media'],
    ['http://plain.test,1000', 'https://plain.test/,1000'],
    ['http://plain.test/;Café', 'https://plain.test/;Café'],
    ['http://plain.test/a,"Tea"', 'https://plain.test/a,"Tea"'],
    ['http://plain.test/é,é/@1,2?a=1;b', 'https://plain.test/%C3%A9,%C3%A9/@1,2?a=1;b'],
    ['http://plain.test/é,é 200', 'https://plain.test/%C3%A9,%C3%A9 200'],
    ['http://a,b@plain.test/', 'https://a,b@plain.test/'],
    ['"http://plain.test/a","Shop"', '"https://plain.test/a","Shop"'],
    ["'http://plain.test/a';1", "'https://plain.test/a';1"],
    ['"Shop","http://plain.test/a"', '"Shop","https://plain.test/a"'],
    ['1;Tea;http://plain.test/;old', '1;Tea;https://plain.test/;old'],
    ['http://plain.test/x and more', 'https://plain.test/x and more'],
  ];
  const { stdout } = await upshift(['rewrite', '--rules', TEST_RULES], { input: rows.map(([row]) => row).join('\n') });
  expect(stdout.trim().split('\n')).toEqual(rows.map(([, answer]) => answer));
});

it.each(['Name,URL', 'Site name,Address', 'Name,Link', 'Site,URL'])('takes the URLs of a table headed %s', (header) => {
  expect(targetsIn(`${header}\nTea.example,https://www.tea.example/`)).toEqual(['www.tea.example']);
});

describe('a table with a column that judges each host', () => {
  function read(text) {
    const problems = [];
    const rulesets = parseRulesets(text, { onProblem: ({ message }) => problems.push(message) });
    return [rulesets.flatMap(({ targets }) => targets), problems];
  }

  it("gives only the good hosts if that is the prober's", () => {
    expect(read('host,Verdict\ntea.org,good\ntea.org,broken\nfine.org,Good.\nodd.org,unknown')).toEqual([
      ['fine.org'],
      [expect.stringContaining('3 of 4 rows are left out')],
    ]);
  });

  it("names it if it is another program's", () => {
    expect(read('Domain,Valid HTTPS\ntea.org,False\nfine.org,True')).toEqual([
      ['tea.org', 'fine.org'],
      [expect.stringContaining('whatever it has under "Valid HTTPS"')],
    ]);
  });
});

it("reads the browsers' way to write a host with its subdomains", () => {
  expect(targetsIn('[*.]a.example\nb.example')).toEqual(['a.example', '*.a.example', 'b.example']);
});

it.each([
  [JSON.parse(readFileSync('tests/formats/storage-4.json', 'utf8')).settings, "these are Upshift's settings"],
  [{ HttpAllowlist: ['a.example'] }, "this is a browser's policy"],
])('says what JSON is that holds no rules (%#)', (value, message) => {
  expect(() => targetsIn(JSON.stringify({ ...value, ...(value.switches && { rulesets: [] }) }))).toThrow(message);
});

it('says so if a table of sites has only ranks beyond the million', async () => {
  const file = join(folderWith({ 'a.csv': 'https://a.example,5000000\nhttps://b.example,10000000' }), 'a.csv');
  expect((await upshift(['stats', '--sites', file])).stderr).toContain('among the top million');
});

describe("Firefox's preload list", () => {
  const HEAD = '/* A notice */\n#include <stdint.h>\nconst PRTime expiry = INT64_C(1);\n';
  it.each(['', HEAD])('is read with its subdomains (%#)', (head) => {
    expect(targetsIn(`${head}%%\na.example, 1\nb.example, 0\n%%\n`)).toEqual(['a.example', '*.a.example', 'b.example']);
  });

  it('names a bad line, and a missing end', () => {
    expect(() => targetsIn('%%\na.example, 1\nb.example, 2\n%%')).toThrow('line 3: "b.example, 2" is not a host with');
    expect(() => targetsIn('%%\na.example, 1\n')).toThrow('cut short');
  });
});

describe('the report as one table', () => {
  const TABLE =
    'origin,rank\nhttps://a.org,1000\nhttp://b.org,1000\nhttp://e.org,1000\nhttps://b.org,5000\nhttps://c.org,1000000\nhttps://d.org,5000000\n';
  function open(content, name = '202607.csv') {
    vi.stubEnv('XDG_CACHE_HOME', folderWith());
    return parse(TEST_RULES, { sites: join(folderWith({ [name]: content }), name) });
  }

  it.each([
    ['as it is', TABLE],
    ['gzipped', gzipSync(TABLE)],
    ['without a header', TABLE.replace(/.*\n/, '')],
    ['with the month first', TABLE.replace(/^(?=h)/gm, '202607,').replace(/^/, 'yyyymm,')],
    ['from a spreadsheet', TABLE.replaceAll(',', ';').replace('1000000', '1.000.000').replaceAll('\n', '\r\n')],
  ])('is a site list, %s', async (_, content) => {
    const engine = await open(content);
    expect(['a', 'b', 'c', 'd'].filter((name) => engine.tryRewrite(`http://${name}.org/`).startsWith('https'))).toEqual(
      ['a', 'c'],
    );
    expect(engine.stats().sites).toMatchObject({ hosts: 2, httpHosts: 1, month: '2026-07' });
  });

  it('names a bad row', async () => {
    await expect(open(`${TABLE}https://e.org,many`)).rejects.toThrow('202607.csv:8: "many" is not a rank');
    await expect(open(`${TABLE}e.org,1000`)).rejects.toThrow('202607.csv:8: "e.org" is not an origin');
  });
});

it('reads a table of 81 MB', async () => {
  const rows = Array.from({ length: 8100 }, (_, i) => `${i},h${i}.example,${'x'.repeat(10_000)}`);
  const file = join(folderWith({ 'top.csv': `GlobalRank,Domain,Notes\n${rows.join('\n')}` }), 'top.csv');
  expect((await parse(file)).stats().targets).toBe(8100);
});

it('names the checksum of an xz file that it cannot read', async () => {
  const bytes = readFileSync('tests/support/mebibyte.xz').fill(0x0a, 7, 8);
  await expect(unxz(bytes)).rejects.toThrow('has a SHA-256 checksum');
});

it('says that verify needs a folder', async () => {
  const { status, stderr } = await upshift(['channel', 'verify', 'https://a.test/rules/', '--key', 'public.jwk']);
  expect([status, stderr]).toEqual([1, expect.stringContaining('is an address; verify needs a folder')]);
});

it('sends no control character to a terminal', async () => {
  const rules = folderWith({
    'a.xml': '<ruleset name="a\u202eb\u009bc"><target host="a.org"/><rule from="^http:" to="https:"/></ruleset>',
  });
  const onTerminal = (args, input) =>
    run(
      process.execPath,
      ['--import', 'data:text/javascript,process.stdout.isTTY=true', COMMAND, ...args, '--rules', rules],
      { input },
    );
  const [echo, words, json] = await Promise.all([
    onTerminal(['rewrite'], 'no \x1b[2J URL\nhttp://b.org/\x1b[2J\t\u202e1'),
    onTerminal(['explain', 'http://a.org/']),
    onTerminal(['explain', 'http://a.org/', '--json']),
  ]);
  expect(echo.stdout).toBe('no \\x1b[2J URL\nhttp://b.org/\\x1b[2J\t\\u202e1\n');
  expect(words.stdout).toContain('"a\\u202eb\\x9bc"');
  expect(json.stdout).toContain('"a\\u202eb\\u009bc"');
});
