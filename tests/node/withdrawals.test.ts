import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { zipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { rulesetRelease } from '../../src/core/channel/publish.js';
import { compile, decode, parseRulesets } from '../../src/core/index.js';
import { simpleRuleset } from '../../src/core/rulesets/ruleset.js';
import { readSources } from '../../src/node/sources.js';
import { tarOf } from '../support/archive.js';
import { testKeys } from '../support/channel.js';
import { folderWith, TEST_SITES, upshift } from '../support/files.js';

const line = (host, verdict, daysAgo) =>
  `${JSON.stringify({ formatVersion: 1, host, verdict, reason: 'any', time: new Date(Date.now() - daysAgo * 864e5) })}\n`;
const OLD = line('gone.shop.org', 'good', 5) + line('gone.shop.org', 'broken', 3) + line('listed.org', 'broken', 3);
const NEW = line('gone.shop.org', 'broken', 1) + line('listed.org', 'broken', 1) + line('fine.org', 'good', 1);
const WITHDRAWN = ['gone.shop.org', 'listed.org'];

async function publish(files, sources, input = '') {
  const cwd = folderWith(files);
  const key = ['--key', (await testKeys()).privateFile];
  const run = await upshift(['channel', 'publish', ...sources, ...key, '-o', 'site', '--timestamp', '9', '--strict'], {
    cwd,
    input,
  });
  const file = join(cwd, 'site/default.rulesets.9.gz');
  return { ...run, file, release: existsSync(file) && JSON.parse(gunzipSync(readFileSync(file))) };
}

async function read(files, sources = Object.keys(files)) {
  const folder = folderWith(files);
  const onProblem = (problem) => expect.unreachable(problem.message);
  const { rulesets, ledger } = await readSources(
    sources.map((name) => join(folder, name)),
    { onProblem },
  );
  return { targets: rulesets.flatMap(({ targets }) => targets), withdrawn: ledger.withdrawn() };
}

describe('results count together', () => {
  it.each([
    ['gzipped', gzipSync(OLD)],
    ['gzipped a day at a time', Buffer.concat(OLD.split(/(?<=\n)/).map((one) => gzipSync(one)))],
    ['gzipped UTF-16', gzipSync(Buffer.from(`\ufeff${OLD}`, 'utf16le'))],
    ['in a .tar.gz', tarOf([['old.jsonl', OLD]])],
    ['in a .zip', zipSync({ 'old.jsonl': Buffer.from(OLD) })],
    ['gzipped in a .zip', zipSync({ 'old.jsonl.gz': gzipSync(OLD) })],
  ])('when some are %s', async (_, old) => {
    expect(await read({ old, 'new.jsonl': NEW })).toEqual({ targets: ['fine.org'], withdrawn: WITHDRAWN });
  });

  it('when some are gzipped in a folder', async () => {
    expect((await read({ 'all/old.gz': gzipSync(OLD), 'all/new': NEW }, ['all'])).withdrawn).toEqual(WITHDRAWN);
  });

  it.each([OLD, gzipSync(OLD)])('when some come from standard input (%#)', async (input) => {
    expect((await publish({ 'new.jsonl': NEW }, ['-', 'new.jsonl'], input)).release).toMatchObject({
      rulesets: [{ target: ['fine.org'] }],
      withdrawn: WITHDRAWN,
    });
  });

  it('when they unpack to more than any other file may', async () => {
    const padding = gzipSync(`${' '.repeat(1 << 19)}\n`.repeat(2));
    const old = Buffer.concat([gzipSync(NEW), ...Array(130).fill(padding), gzipSync(OLD)]);
    expect((await read({ old })).withdrawn).toEqual(WITHDRAWN);
  });

  it('in the library, within one archive', () => {
    const zip = zipSync({ a: Buffer.from(OLD), b: Buffer.from(NEW), c: Buffer.from('listed.org\nkept.org') });
    expect(parseRulesets(zip).flatMap(({ targets }) => targets)).toEqual(['kept.org', 'fine.org']);
  });
});

it('publishes nothing from results whose packing is cut short', async () => {
  const files = { 'old.gz': gzipSync(OLD.repeat(500)).subarray(0, -20), 'new.jsonl': NEW };
  await expect(read(files)).rejects.toThrow('old.gz: the gzip data is cut short');
});

it.each([
  ['lacks its end', '{"formatVersion":1,"ho'],
  ['lacks its start', 'rdict":"good"}'],
  ['is not a result', 'nohup: ignoring input\r'],
])('loses only the first line of results if that %s', async (_, first) => {
  const [file, problems] = [join(folderWith({ results: `${first}\n${OLD}${NEW}` }), 'results'), []];
  const { ledger } = await readSources([file], { onProblem: ({ message }) => problems.push(message) });
  expect(ledger.withdrawn()).toEqual(WITHDRAWN);
  expect(problems).toEqual([`${file}:1: the line is cut short or is not JSON, and is passed over`]);
});

describe('a withdrawn host is upgraded by nothing beside the results', () => {
  const FILES = { 'list.txt': '*.shop.org\nkept.org\nlisted.org', 'old.jsonl': OLD, 'new.jsonl': NEW };
  const ANSWERS = [
    'http://gone.shop.org/',
    'http://gone.shop.org:81/',
    'http://listed.org/',
    'https://a.gone.shop.org/',
    'https://kept.org/',
    'https://fine.org/',
  ];
  const URLS = ANSWERS.map((url) => url.replace('https', 'http'));
  const rewrite = async (cwd, ...rules) => {
    const flags = [...rules.flatMap((name) => ['--rules', name]), '--sites', TEST_SITES];
    return (await upshift(['rewrite', ...flags, ...URLS], { cwd })).stdout.trim().split('\n');
  };

  it('in rewrite, in any order', async () => {
    const [cwd, names] = [folderWith(FILES), Object.keys(FILES)];
    expect(await Promise.all([rewrite(cwd, ...names), rewrite(cwd, ...names.toReversed())])).toEqual([
      ANSWERS,
      ANSWERS,
    ]);
  });

  it('in a compiled file, also beside more rules', async () => {
    const cwd = folderWith(FILES);
    await upshift(['compile', ...Object.keys(FILES), '-o', 'all.bin'], { cwd });
    expect(await rewrite(cwd, 'all.bin', 'list.txt')).toEqual(ANSWERS);
    expect((await read({ bin: readFileSync(join(cwd, 'all.bin')) })).withdrawn).toEqual(WITHDRAWN);
  });

  it('in a release, also for a client that knows no withdrawals, and when the release is a source again', async () => {
    const { release, file } = await publish(FILES, Object.keys(FILES));
    const engine = compile(parseRulesets(JSON.stringify(release.rulesets)));
    expect(URLS.map((url) => engine.tryRewrite(url))).toEqual(ANSWERS);
    expect((await read({ release: readFileSync(file) })).withdrawn).toEqual(WITHDRAWN);
  });

  it('in the sample of format version 2', () => {
    const engine = decode(readFileSync('tests/formats/engine-2.bin'));
    expect(URLS.map((url) => engine.tryRewrite(url))).toEqual(ANSWERS);
    expect([engine.stats().formatVersion, engine.explain(URLS[2]).steps[0].kind]).toEqual([2, 'withdrawn']);
  });
});

it('passes over an empty shard, but not an empty file alone', async () => {
  const { status, stderr } = await publish({ '1.jsonl': '', '2.jsonl': NEW }, ['1.jsonl', '2.jsonl']);
  expect([status, stderr]).toEqual([0, '1.jsonl: holds no results or rules, and is passed over\n']);
  await expect(read({ '1.jsonl': '', 'list.txt': 'a.org' })).rejects.toThrow('1.jsonl: holds no rules');
});

it.each([
  [
    { results: line('a.org', 'good', 730) + line('b.org', 'good', 2) },
    /upgrades 1 host last found good over 30 days ago.*: a\.org\n/,
  ],
  [{ results: line('a.org', 'unknown', 1) }, /hold no good host/],
  [
    {
      results: line('a.org', 'broken', 1) + line('x.b.org', 'unknown', 1) + line('c.org', 'unknown', 1),
      list: 'a.org\n*.b.org',
    },
    /other sources upgrade 2 hosts that the results call broken or unknown: a\.org, x\.b\.org\n/,
  ],
])('says what a release rests on (%#)', async (files, remark) => {
  expect(await publish(files, Object.keys(files))).toMatchObject({ status: 0, stderr: expect.stringMatching(remark) });
});

it('says that it is reading a long results file', async () => {
  expect((await publish({ long: NEW.repeat(7000) }, ['long'])).stderr).toBe('Reading the results in long\n');
});

it('refuses a release that subscribers would refuse', () => {
  const ruleset = { ...simpleRuleset(['a.org'], 'a'), targets: Array(560_000).fill(`${'a.'.repeat(120)}org`) };
  expect(() => rulesetRelease([ruleset], { timestamp: 9 })).toThrow(/limit of 128 MiB, so subscribers would refuse it/);
});

it('passes over a result that is dated in the future, and says so', async () => {
  const cwd = folderWith({ 'results.jsonl': OLD + NEW + line('listed.org', 'good', -36 * 365) });
  const args = ['rewrite', '--rules', 'results.jsonl', '--sites', TEST_SITES, 'http://listed.org/'];
  expect(await upshift(args, { cwd })).toMatchObject({
    stdout: 'http://listed.org/\n',
    stderr: expect.stringContaining('dated in the future are passed over: listed.org'),
  });
});
