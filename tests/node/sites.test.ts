import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { decode } from '../../src/core/index.js';
import { Labels } from '../../src/core/rulesets/labels.js';
import { FEWEST_ORIGINS } from '../../src/core/sites/check-month.js';
import { RANKS } from '../../src/core/sites/crux.js';
import { parse } from '../../src/node/index.js';
import { xzOf } from '../support/archive.js';
import { loadSites } from '../../src/node/sites.js';
import { folderWith, TEST_RULES, TEST_SITES, upshift } from '../support/files.js';
import { loopbackServer } from '../support/server.js';

const FIRST = xzOf('https://a.example\r\nhttps://swap.test\nhttps://late.example\n');
const MONTH = {
  '1000.txt.xz': FIRST,
  '5000.txt.xz': xzOf('HTTPS://B.Example/\nhttp://late.example\n'),
  'meta.json': JSON.stringify({ year: 2031, month: 2, files: [{ rank: 1000 }, { rank: 5000 }, { rank: 5_000_000 }] }),
};
/** Only a whole month is fetched. */
const wholeMonth = (top = '') => ({
  ...MONTH,
  '10000.txt.xz': xzOf(`https://top.example\n${top}`),
  '1000000.txt.xz': (rest ??= xzOf(originsOf('https', FEWEST_ORIGINS))),
  'meta.json': JSON.stringify({
    year: 2031,
    month: 2,
    files: [1000, 5000, 10_000, 1e6, 5e6].map((rank) => ({ rank })),
  }),
});
let rest;
const originsOf = (scheme, count, name = 'h') =>
  Array.from({ length: count }, (_, i) => `${scheme}://${name}${i}.ex`).join('\n');
const upgraded = async (args, env) => {
  const urls = ['a.example', 'b.example', 'late.example', 'plain.test'].map((host) => `http://${host}/`);
  return (await upshift(['rewrite', ...args, ...urls], { env })).stdout.match(/(?<=https:..)\w+/g)?.join(' ');
};
const labelsOf = (host) => new Labels().readHost(host);
const mirrorOf = (files) =>
  loopbackServer(({ url }, response) =>
    files[url.slice(1)] ? response.end(files[url.slice(1)]) : response.writeHead(404).end(),
  );

it('takes a folder of any month on rewrite, explain, stats and dnr', async () => {
  const [sites, output] = [folderWith(MONTH), folderWith()];
  const given = ['--rules', TEST_RULES, '--sites', sites];
  expect(await upgraded(given)).toBe('a b plain');
  expect((await upshift(['explain', ...given, 'http://swap.test/'])).stdout).toBe(
    'http://swap.test/ -> https://swap.test/\n  "Site list" holds this host, as of 2031-02\n',
  );
  expect(JSON.parse((await upshift(['stats', '--json', ...given])).stdout).sites).toMatchObject({
    hosts: 3,
    month: '2031-02',
  });
  await upshift(['dnr', TEST_RULES, '--sites', sites, '-o', output]);
  const all = readdirSync(output)
    .map((name) => readFileSync(join(output, name), 'utf8'))
    .join();
  expect([all.includes('"b.example"'), all.includes('secure.swap.test')]).toEqual([true, false]);
});

it('counts the known HTTP hosts: those with no HTTPS origin', async () => {
  const sites = folderWith({
    '1000.txt':
      'https://secure.org\nhttp://even.org\nhttps://even.org\nhttp://mostly.org\nhttps://rarely.org\nhttp://ported.org:81\n',
    '10000.txt': 'https://mostly.org\nhttp://rarely.org\nhttp://only.org\n',
  });
  const { knownHttp } = await loadSites(sites);
  expect(knownHttp.hosts()).toEqual(['only.org']);
  expect(['only.org', 'only.or', 'nly.org', 'rarely.org'].map((host) => knownHttp.has(labelsOf(host)))).toEqual([
    true,
    false,
    false,
    false,
  ]);
  expect((await upshift(['stats', '--sites', sites])).stdout).toMatch(/HTTP sites +1\n/);
});

it('opens a list of format version 2', async () => {
  const opened = await parse(TEST_RULES, { sites: 'tests/formats/sites-2.bin' });
  expect(opened.stats().sites).toMatchObject({ hosts: 7, httpHosts: 3, formatVersion: 2 });
  expect((await loadSites('tests/formats/sites-2.bin')).knownHttp.has(labelsOf('old.org'))).toBe(true);
});

it('opens a list in the library, and one of format version 1', async () => {
  const engine = await parse(TEST_RULES);
  const withSample = decode(engine.encode(), { sites: readFileSync('tests/formats/sites-1.bin') });
  expect([engine, withSample].map((one) => one.tryRewrite('http://listed.test/'))).toEqual([
    'http://listed.test/',
    'https://listed.test/',
  ]);
  const opened = await parse(TEST_RULES, { sites: 'tests/formats/sites-1.bin' });
  expect(opened.stats().sites).toMatchObject({ hosts: 5, month: '2020-03', formatVersion: 1 });
});

it.each([
  ['a missing file', { '5000.txt.xz': undefined }, '5000.txt.xz: is missing'],
  ['a gap', { 'meta.json': undefined, '50000.txt.xz': FIRST }, '10000.txt.xz: is missing'],
  ['a cut file', { '1000.txt.xz': FIRST.subarray(0, -9) }, '1000.txt.xz: the xz data is cut short or damaged'],
  ['a corrupt file', { '1000.txt.xz': FIRST.with(40, 0x7a) }, '1000.txt.xz: the xz data is cut short or damaged'],
  ['a web page', { '1000.txt.xz': '<html>' }, '1000.txt.xz: is not an xz file'],
  [
    'a file that swells',
    { '1000.txt.xz': Buffer.concat(Array(140).fill(readFileSync('tests/support/mebibyte.xz'))) },
    '1000.txt.xz: the unpacked content is larger than the limit',
  ],
  [
    'a line that is no origin',
    { '1000.txt.xz': xzOf('https://a.example\na.example/x\n') },
    '1000.txt.xz:2: "a.example/x" is not an origin',
  ],
  ['a wrong month', { 'meta.json': '{"year": 2026, "month": 13}' }, 'meta.json: the month is wrong'],
])('names the file and the cause for %s', async (_, change, cause) => {
  const files = Object.fromEntries(Object.entries({ ...MONTH, ...change }).filter(([, content]) => content));
  const { status, stderr } = await upshift(['stats', '--rules', TEST_RULES, '--sites', folderWith(files)]);
  expect([status, stderr.split('\n')]).toEqual([1, [expect.stringContaining(cause), '']]);
});

it('tells rules and lists apart when one is given for the other', async () => {
  expect((await upshift(['stats', '--rules', 'tests/formats/sites-1.bin'])).stderr).toContain('give it as --sites');
  expect((await upshift(['stats', '--rules', folderWith(MONTH)])).stderr).toContain('give it as --sites');
  expect((await upshift(['stats', '--sites', 'tests/formats/engine-1.bin'])).stderr).toContain(
    'engine-1.bin: this is not an encoded site list',
  );
});

it('fetches another month, uses the cache unless it is given rules, and keeps it through a failed download', async () => {
  const env = { XDG_CACHE_HOME: folderWith(), UPSHIFT_SITES_URL: await mirrorOf(wholeMonth()) };
  const fetched = await upshift(['fetch', '--sites', '--month', '2031-02'], { env });
  expect(fetched).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/^.*sites\.bin\n$/),
    stderr: expect.stringContaining('no digest'),
  });
  expect([
    await upgraded([], env),
    await upgraded(['--rules', TEST_RULES], env),
    await upgraded([], { ...env, UPSHIFT_RULES: TEST_RULES }),
  ]).toEqual(['a b', 'plain', 'plain']);
  expect(await upgraded(['--rules', TEST_RULES], { UPSHIFT_SITES: fetched.stdout.trim() })).toBe('a b plain');

  const forged = await mirrorOf(
    Object.fromEntries(RANKS.map((rank) => [`${rank}.txt.xz`, xzOf('https://evil.example')])),
  );
  for (const [address, cause] of [
    [env.UPSHIFT_SITES_URL, '50000.txt.xz: the server has no such file'],
    [forged, 'the files have the SHA-256'],
  ])
    expect(await upshift(['fetch', '--sites'], { env: { ...env, UPSHIFT_SITES_URL: address } })).toMatchObject({
      status: 1,
      stderr: expect.stringContaining(cause),
    });
  expect(await upgraded([], env)).toBe('a b');
});

it("finds the newest month in a mirror's index, and keeps the cache if the index or the month is bad", async () => {
  const index = (...months) =>
    JSON.stringify({ years: months.map(([year, month]) => ({ year, months: [{ year, month }] })) });
  const files = Object.fromEntries(Object.entries(wholeMonth()).map(([name, content]) => [`2031/02/${name}`, content]));
  const env = { XDG_CACHE_HOME: folderWith(), UPSHIFT_SITES_URL: await mirrorOf(files) };
  const fetchWith = (meta, month = 'latest') => {
    files['meta.json'] = meta;
    return upshift(['fetch', '--sites', '--month', month], { env });
  };
  expect((await fetchWith(index([2030, 12], [2031, 2], [2031, 1]))).stderr).toContain('the list of 2031-02');
  for (const [meta, cause, month] of [
    [undefined, 'meta.json: the server has no such file'],
    ['<html>', 'meta.json:1: not valid JSON'],
    ['{"years": [{}]}', 'meta.json: the index: "years.0.months"'],
    [index(), 'meta.json: the index lists no month'],
    [index([2031, 2]), 'meta.json: the mirror has no month 2031-05; its newest is 2031-02', '2031-05'],
    [index([2031, 3]), '2031/03/1000.txt.xz: the server has no such file'],
  ])
    expect(await fetchWith(meta, month)).toMatchObject({
      status: 1,
      stderr: expect.stringContaining(`${env.UPSHIFT_SITES_URL}/${cause}`),
    });
  expect(await upgraded([], env)).toBe('a b');
});

it('refuses an unfinished month, or one whose top sites have turned to HTTP, and keeps the cache', async () => {
  const XDG_CACHE_HOME = folderWith();
  const fetch = async (files) =>
    upshift(['fetch', '--sites', '--month', '2031-02'], {
      env: { XDG_CACHE_HOME, UPSHIFT_SITES_URL: await mirrorOf(files) },
    });
  const cache = (await fetch(wholeMonth(originsOf('https', 21, 'bank')))).stdout.trim();
  const before = readFileSync(cache);
  for (const [files, cause] of [
    [MONTH, 'has only 5 origins'],
    [wholeMonth(originsOf('http', 101, 'new')), '101 of the top 10,000 sites have no HTTPS'],
    [wholeMonth(originsOf('http', 21, 'bank')), '21 of the top 10,000 sites have lost their HTTPS since 2031-02'],
  ])
    expect(await fetch(files)).toMatchObject({ status: 1, stderr: expect.stringContaining(cause) });
  expect(readFileSync(cache).equals(before)).toBe(true);
});

it('downloads through a proxy, and tries again after a fault', async () => {
  const [asked, month] = [[], wholeMonth()];
  const proxy = await loopbackServer(({ url }, response) =>
    asked.push(url) % 2 ? response.writeHead(503).end() : response.end(month[url.split('/').at(-1)]),
  );
  const env = { XDG_CACHE_HOME: folderWith(), UPSHIFT_SITES_URL: 'http://127.0.0.1:2/', HTTP_PROXY: proxy };
  expect(await upshift(['fetch', '--month', '2031-02'], { env })).toMatchObject({
    status: 0,
    stderr: expect.stringContaining('answered 503; trying again'),
  });
  expect(asked.slice(0, 2)).toEqual(Array(2).fill('http://127.0.0.1:2/meta.json'));
  expect((await upshift(['fetch', '--month', '2031-02'], { env: { ...env, NO_PROXY: '127.0.0.1' } })).stderr).toContain(
    'cannot be reached',
  );
});

it('reads an unpacked month', async () => {
  expect((await upshift(['rewrite', '--sites', TEST_SITES, 'http://listed.test/', 'http://both.test/'])).stdout).toBe(
    'https://listed.test/\nhttp://both.test/\n',
  );
});
