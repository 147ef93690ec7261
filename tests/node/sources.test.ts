import { readdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { encodeToPath, parse } from '../../src/node/index.js';
import { tarOf } from '../support/archive.js';
import { folderWith } from '../support/files.js';

const swapTo = (host) =>
  `<ruleset name="A"><target host="a.org"/><rule from="^http://a\\.org" to="https://${host}"/></ruleset>`;
const FILES = { 'a.xml': swapTo('small.org'), 'Z.XML': swapTo('capital.org'), 'deep/list': 'b.org', '.hidden': '<' };
const archive = (bytes) => join(folderWith({ 'rules.tar.gz': bytes }), 'rules.tar.gz');
const strictly = { onProblem: (problem) => expect.unreachable(problem.message) };

it.each([
  ['a folder', () => folderWith(FILES)],
  ['an archive', () => archive(tarOf(Object.entries(FILES)))],
])('reads %s at any depth, and breaks ties by file name in byte order', async (_, source) => {
  const engine = await parse(source(), strictly);
  expect(['http://a.org/', 'http://b.org/'].map((url) => engine.tryRewrite(url))).toEqual([
    'https://capital.org/',
    'https://b.org/',
  ]);
});

it("takes only the rules from an archive of EFF's repository", async () => {
  const files = [
    ['top/Makefile', 'all: <x>'],
    ['top/src/chrome/content/rules/A.xml', swapTo('b.org')],
  ];
  expect((await parse(archive(tarOf(files)), strictly)).stats().rulesets).toBe(1);
});

it.each(['../a.xml', '/a.xml', 'x/../../a.xml', 'C:\\a.xml'])('refuses an archive with the path %s', async (path) => {
  await expect(parse(archive(tarOf([[path, swapTo('b.org')]])))).rejects.toThrow('escapes the archive');
});

it('refuses a cut archive by name', async () => {
  const whole = tarOf(Array.from({ length: 300 }, (_, i) => [`${i}.xml`, swapTo(`${i}.org`)]));
  for (const length of [whole.length >> 1, whole.length - 5]) {
    await expect(parse(archive(whole.subarray(0, length)))).rejects.toThrow('rules.tar.gz: the archive is cut short');
  }
});

it('is not led in circles by a link', async () => {
  const folder = folderWith({ 'a.txt': 'a.org' });
  symlinkSync(folder, join(folder, 'again'));
  expect((await parse(folder, strictly)).stats().rulesets).toBe(1);
});

it('writes an encoded file that it can open, and leaves nothing else behind', async () => {
  const folder = folderWith({ 'rules.bin': 'old' });
  const engine = await parse(folderWith(FILES));
  await encodeToPath(engine, join(folder, 'rules.bin'));
  await expect(encodeToPath(engine, join(folder, 'rules.bin', 'x'))).rejects.toThrow('rules.bin/x: ');
  expect((await parse(join(folder, 'rules.bin'))).stats()).toEqual(engine.stats());
  expect(readdirSync(folder)).toEqual(['rules.bin']);
});
