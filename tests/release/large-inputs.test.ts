import { join } from 'node:path';
import { crc32, deflateRawSync } from 'node:zlib';
import { Zip } from 'fflate';
import { expect, it } from 'vitest';
import { BloomFilter } from '../../src/core/filters/bloom.js';
import { parseRulesets } from '../../src/core/index.js';
import { folderWith, upshift } from '../support/files.js';

it('refuses a zip archive that swells past the limit', () => {
  const part = Buffer.alloc(60 << 20);
  const [packed, crc, chunks] = [deflateRawSync(part, { level: 1 }), crc32(part), []];
  const zip = new Zip((_, chunk) => chunks.push(chunk));
  for (let i = 0; i < 9; i++) {
    const entry = { filename: `.${i}`, size: part.length, crc, compression: 8 };
    zip.add(entry);
    entry.ondata(null, packed, true);
  }
  zip.end();
  expect(() => parseRulesets(Buffer.concat(chunks))).toThrow(
    'the unpacked archive is larger than the limit of 512 MiB',
  );
});

it('keeps a Bloom list of a million hosts free of false negatives, and within twice its error rate', () => {
  const hosts = Array.from({ length: 1_000_000 }, (_, i) => `host${i}.example`);
  const list = BloomFilter.sized(hosts.length, 1e-3, [
    ['1', '2'],
    ['3', '4'],
  ]);
  for (const host of hosts) list.add(host);
  expect(hosts.every((host) => list.has(host))).toBe(true);
  expect(hosts.slice(0, 200_000).filter((host) => list.has(`www.${host}`)).length).toBeLessThan(400);
});

it.each([
  ['a table', 'all.csv', (i) => `http://h${i}.example,1000000`],
  ["the report's own form", '1000000.txt', (i) => `http://h${i}.org`],
])('refuses three million plain origins in %s under a heap of 512 MB', async (_, name, row) => {
  const folder = folderWith({ [name]: Array.from({ length: 3_000_000 }, (__, i) => row(i)).join('\n') });
  const sites = name.endsWith('.csv') ? join(folder, name) : folder;
  expect(
    await upshift(['stats', '--sites', sites], { env: { NODE_OPTIONS: '--max-old-space-size=512' } }),
  ).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('more hosts than the limit of 1250000'),
  });
});

const lines = (count, line) => Array.from({ length: count }, (_, i) => line(i)).join('\n');
const xmlOf = (count) =>
  lines(
    count,
    (i) => `<ruleset name="s${i}"><target host="h${i}.example"/><rule from="^http:" to="https:"/></ruleset>`,
  );
const hostsOf = (count) => lines(count, (i) => `www.host-number-${i}.example`);

it.each([
  ['175,000 rulesets', () => ({ a: xmlOf(175_000) }), 'Wrote 175,000 rulesets'],
  ['two million hosts', () => ({ a: hostsOf(2_000_000) }), 'Wrote 1 ruleset'],
  ['330,000 rulesets', () => ({ a: xmlOf(330_000) }), 'more tags than the limit of 700,000'],
  ['as many in two files', () => ({ a: xmlOf(165_000), b: xmlOf(165_000) }), 'more rulesets than the limit of 200,000'],
  ['3.5 million hosts', () => ({ a: hostsOf(3_500_000) }), 'more lines than the limit of 2,000,000'],
  ['ten million objects', () => ({ a: `[${'{},'.repeat(10_000_000)}{}]` }), 'more objects and lists than the limit'],
])('compiles or refuses %s under a heap of 512 MB', async (_, files, outcome) => {
  const args = ['compile', folderWith(files()), '-o', join(folderWith(), 'rules.bin')];
  expect((await upshift(args, { env: { NODE_OPTIONS: '--max-old-space-size=512' } })).stderr).toContain(outcome);
});

it.each([
  ['10,000 patterns', 10_000, 'lists each ruleset on the hook'],
  ['100,000 patterns', 100_000, "too many patterns and wildcards for Node's heap"],
])('writes or refuses rules for Chrome with %s under a heap of 512 MB', async (_, count, outcome) => {
  const rule = (i) => ({ from: `^http://h${i}\\.example/(\\w+)`, to: `https://x.h${i}.example/$1` });
  const rulesets = Array.from({ length: count }, (_, i) => ({
    name: `s${i}`,
    target: [`h${i}.example`],
    rule: [rule(i)],
  }));
  const args = ['dnr', folderWith({ a: JSON.stringify(rulesets) }), '-o', folderWith()];
  expect((await upshift(args, { env: { NODE_OPTIONS: '--max-old-space-size=512' } })).stderr).toContain(outcome);
});
