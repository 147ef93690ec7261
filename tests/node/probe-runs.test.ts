import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { appendFileSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { expect, it, vi } from 'vitest';
import { certify } from '../../scripts/samples/certified-web.js';
import { publicOnly } from '../../src/node/probe/addresses.js';
import { Client } from '../../src/node/probe/client.js';
import { testKeys } from '../support/channel.js';
import { COMMAND, folderWith, TEST_SITES, upshift } from '../support/files.js';
import { authority, hostList, proberOn, resultsOf } from '../support/prober/prober.js';

const valid = await certify('*.many.test', { issuer: authority });
const many = (count) => Array.from({ length: count }, (_, i) => `h${i}.many.test`);
const page = (url, response) =>
  url.pathname === '/' ? response.end('<title>Shop</title>Bread') : response.writeHead(404).end();
const ordinary = { tls: () => valid, answer: page };
const hostsIn = (results) => results.map(({ host }) => host).sort();

it('resumes after a kill, with its last line cut, and checks no finished host again', async () => {
  const asked = new Set();
  const { probe, results, cwd, env, file } = await proberOn({
    ...ordinary,
    answer: (url, response) => asked.add(url.host) && setTimeout(page, 20, url, response),
  });
  const source = hostList(many(60));
  const child = spawn(process.execPath, [COMMAND, 'probe', source, '-o', file, '--concurrency', '2'], { cwd, env });
  await expect.poll(() => results().length).toBeGreaterThan(5);
  child.kill('SIGKILL');
  await once(child, 'close');
  const finished = hostsIn(results());
  appendFileSync(file, '{"formatVersion":1,"host":"h59.many.test","verd');
  asked.clear();
  const { stderr } = await probe([source]);
  expect(stderr).toMatch(/results\.jsonl: the last line was cut short[^]*Passing over \d+ hosts/);
  expect(finished.length).toBeLessThan(60);
  expect(finished.filter((host) => asked.has(host))).toEqual([]);
  expect(hostsIn(results())).toEqual(many(60).sort());
});

it('splits hosts into shards by a stable hash, whose files can be given together', async () => {
  const { probe, cwd, file } = await proberOn(ordinary);
  const files = [1, 2, 3].map((shard) => join(cwd, `${shard}.jsonl`));
  for (const [i, own] of files.entries()) {
    await probe([hostList(i === 1 ? many(12).reverse() : many(12)), '--shard', `${i + 1}/3`]);
    renameSync(file, own);
  }
  expect(hostsIn(files.flatMap(resultsOf))).toEqual(many(12).sort());
  expect(files.map((own) => resultsOf(own).length)).toEqual([5, 3, 4]);
  await upshift(['compile', ...files, '-o', join(cwd, 'good.bin')]);
  expect(JSON.parse((await upshift(['stats', '--json', '--rules', join(cwd, 'good.bin')])).stdout).targets).toBe(12);
});

it("compares a ruleset's targets and tests with its answers, and names the one to blame", async () => {
  const { probe, results, file } = await proberOn({
    tls: (host) => (host.startsWith('old.') ? 'refused' : valid),
    answer: (url, response) =>
      url.href.startsWith('http://a.many.test/deep') ? response.end('<title>Deep</title>') : page(url, response),
  });
  const source = folderWith({
    'a.xml': String.raw`<ruleset name="Moves"><target host="old.many.test"/><rule from="^http://old\." to="https://new."/></ruleset>
      <ruleset name="Bad &#27;[31m"><target host="*.many.test"/><rule from="^http:" to="https:"/><test url="http://a.many.test/deep"/></ruleset>`,
  });
  const { stdout, stderr } = await probe([source]);
  expect(results().sort((a, b) => a.host.localeCompare(b.host))).toMatchObject([
    {
      formatVersion: 1,
      host: 'a.many.test',
      verdict: 'broken',
      url: 'https://a.many.test/deep',
      time: expect.any(String),
    },
    { host: 'old.many.test', verdict: 'good', ruleset: 'Moves', byRules: true },
  ]);
  expect([stdout, stderr]).toEqual([
    expect.stringContaining(String.raw`1  Bad \x1b[31m`),
    expect.stringContaining('Left out 1 target'),
  ]);
  // Its HTTPS is on another host, so changing only the scheme would break it.
  expect((await upshift(['rewrite', '--rules', file, 'http://old.many.test/'])).stdout).toBe('http://old.many.test/\n');
});

it('checks the hosts of a site list', async () => {
  const { probe, results } = await proberOn(ordinary);
  await probe([TEST_SITES]);
  expect(hostsIn(results())).toEqual([
    'listed.org',
    'listed.test',
    'listed.wild.test',
    'outranked.test',
    'under_score.listed.test',
    'www.listed.test',
    ...['link', 'redirect', 'typed'].map((way) => `www.shop-${way}.org`),
    'www.shop.org',
  ]);
});

it('suspects its own network when nearly all fail, records unknown, and tries again next time', async () => {
  const web = { ...ordinary, tls: () => 'refused' };
  const { probe, results } = await proberOn(web);
  const source = hostList(many(150));
  expect(await probe([source])).toMatchObject({ status: 1, stderr: expect.stringContaining('your own network') });
  expect(new Set(results().map(({ verdict, reason }) => `${verdict} ${reason}`))).toEqual(
    new Set(['unknown own-network']),
  );
  web.tls = (host) => (host.startsWith('h1.') ? 'refused' : valid);
  expect((await probe([source])).stdout).toMatch(/good: 149\n[^]*broken: 1\n/);
});

it('suspects its own network when port 80 answers for nobody', async () => {
  const answer = (url, response) => (url.protocol === 'http:' ? response.destroy() : page(url, response));
  const { probe, results } = await proberOn({ ...ordinary, answer });
  expect(await probe([hostList(many(27))])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('HTTP failed on nearly all'),
  });
  expect(results().map(({ reason }) => reason)).toEqual(Array(27).fill('own-network'));
});

it("lets a ruleset's test URL decide where the front page is forbidden", async () => {
  const answer = ({ href }, response) =>
    /^http:.*js$|works.*js$/.test(href)
      ? response.end('lib()')
      : response.writeHead(href.endsWith('/') ? 403 : 404).end();
  const { probe, results } = await proberOn({ ...ordinary, answer });
  const ruleset = (host) =>
    `<ruleset name="${host}"><target host="${host}"/><rule from="^http:" to="https:"/><test url="http://${host}/lib.js"/></ruleset>`;
  await probe([folderWith({ 'a.xml': ruleset('works.many.test') + ruleset('fails.many.test') }), '--concurrency', '1']);
  expect(results().map(({ verdict }) => verdict)).toEqual(['good', 'broken']);
});

it('appends to nothing but a results file, and never to its own source', async () => {
  const { probe, file } = await proberOn(ordinary);
  writeFileSync(file, 'h1.many.test\n');
  expect((await probe([hostList(many(1))])).stderr).toContain('holds something other than results');
  expect((await probe([file])).stderr).toContain('is one of the inputs');
  expect(readFileSync(file, 'utf8')).toBe('h1.many.test\n');
});

it.each(['10.0.0.7', '127.0.0.1', '169.254.1.1', '::1', '::ffff:192.168.0.1', 'fd00::1', '0.0.0.0'])(
  'refuses a name that resolves to %s',
  async (address) => {
    const answers = [
      { address: '93.184.216.34', family: 4 },
      { address, family: address.includes(':') ? 6 : 4 },
    ];
    const error = await new Promise((done) =>
      publicOnly((_, __, callback) => callback(null, answers))('a.test', { all: true }, done),
    );
    expect(error.message).toBe('a.test has a private address');
  },
);

it('lets a public address through, and asks the resolver before it connects', async () => {
  expect(
    await new Promise((done) =>
      publicOnly((_, __, callback) => callback(null, '93.184.216.34', 4))('a.test', {}, done),
    ),
  ).toBeNull();
  for (const name of ['http_proxy', 'https_proxy', 'HTTP_PROXY', 'HTTPS_PROXY']) vi.stubEnv(name, '');
  const resolve = (_, { all }, callback) =>
    callback(null, all ? [{ address: '127.0.0.1', family: 4 }] : '127.0.0.1', 4);
  const client = new Client({ userAgent: 'test', resolve });
  for (const url of ['http://a.test:1/', 'https://a.test:1/'])
    expect(await client.get(new URL(url))).toBe('private-address');
  client.close();
});

it('publishes good hosts, withdraws those broken on two days, and says so in verify', async () => {
  const line = (host, verdict, day) =>
    JSON.stringify({ formatVersion: 1, host, verdict, reason: 'any', time: `2026-01-${day}:00:00Z` });
  const cwd = folderWith({
    'hosts.txt': 'twice.org\nkept.org',
    'later.jsonl': [
      line('twice.org', 'broken', '02T01'),
      line('twice.org', 'unknown', '03T01'),
      line('healed.org', 'good', '03T01'),
      line('same-day.org', 'broken', '01T23'),
    ].join('\n'),
    'earlier.jsonl': [
      ...['twice.org', 'healed.org', 'same-day.org'].map((host) => line(host, 'broken', '01T01')),
      ...[
        line('healed.org', 'broken', '02T01'),
        line('fine.org', 'good', '01T01'),
        line('fine.org', 'unknown', '02T01'),
      ],
      ...[
        line('relapsed.org', 'broken', '01T01'),
        line('relapsed.org', 'good', '02T01'),
        line('relapsed.org', 'broken', '03T01'),
        '{"formatVersion":1,"ho',
      ],
    ].join('\n'),
  });
  const { privateFile, publicFile } = await testKeys();
  const published = await upshift(
    [
      'channel',
      'publish',
      'hosts.txt',
      'later.jsonl',
      'earlier.jsonl',
      '--strict',
      '--key',
      privateFile,
      '-o',
      'site',
      '--timestamp',
      '9',
    ],
    { cwd },
  );
  expect(published).toMatchObject({
    status: 0,
    stderr: expect.stringContaining('earlier.jsonl:10: the line is cut short'),
  });
  const release = JSON.parse(gunzipSync(readFileSync(join(cwd, 'site/default.rulesets.9.gz'))));
  expect(release).toMatchObject({
    rulesets: [{ target: ['kept.org'] }, { target: ['fine.org', 'healed.org'] }],
    withdrawn: ['twice.org'],
  });
  expect((await upshift(['channel', 'verify', 'site', '--key', publicFile], { cwd })).stdout).toBe(
    'Release 9 is genuine: 2 rulesets, 1 host withdrawn.\n',
  );
});

it('reads results of format version 1', async () => {
  const { stdout } = await upshift([
    'rewrite',
    '--rules',
    'tests/formats/results-1.jsonl',
    'http://good.test/',
    'http://broken.test/',
  ]);
  expect(stdout).toBe('https://good.test/\nhttp://broken.test/\n');
});
