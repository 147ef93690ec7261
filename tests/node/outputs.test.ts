import { linkSync, readdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, it } from 'vitest';
import { testKeys } from '../support/channel.js';
import { folderWith, script, TEST_RULES, upshift } from '../support/files.js';

const contentsOf = (folder) =>
  Object.fromEntries(
    readdirSync(folder, { recursive: true })
      .filter((name) => statSync(join(folder, name)).isFile())
      .map((name) => [name, readFileSync(join(folder, name), 'utf8')]),
  );

it.each([
  ['rules/in.txt', 'rules/in.txt'],
  ['rules/in.txt', './rules/../rules/in.txt'],
  ['rules/in.txt', 'new/../rules/in.txt'],
  ['rules/in.txt', 'soft.txt'],
  ['soft.txt', 'hard.txt'],
  ['rules', 'rules/in.txt'],
])('refuses to compile %s into %s', async (source, output) => {
  const cwd = folderWith({ 'rules/in.txt': 'a.org' });
  symlinkSync(join(cwd, 'rules/in.txt'), join(cwd, 'soft.txt'));
  linkSync(join(cwd, 'rules/in.txt'), join(cwd, 'hard.txt'));
  const before = contentsOf(cwd);
  expect(await upshift(['compile', source, '-o', output], { cwd })).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('is one of the inputs'),
  });
  expect(contentsOf(cwd)).toEqual(before);
});

it('never reads its own output back from a source folder', async () => {
  const cwd = folderWith({ 'rules/in.txt': 'a.org' });
  const { privateFile, publicFile } = await testKeys();
  const twice = async (...args) =>
    [await upshift(args, { cwd }), await upshift(args, { cwd })].map(({ status }) => status);
  expect(await twice('channel', 'publish', 'rules', '--strict', '--key', privateFile, '-o', 'rules/site')).toEqual([
    0, 0,
  ]);
  expect((await upshift(['channel', 'verify', 'rules/site', '--key', publicFile], { cwd })).stdout).toContain(
    '1 ruleset.',
  );
  for (const [args, statuses] of [
    [
      ['dnr', '.', '--strict', '-o', 'out'],
      [0, 0],
    ],
    [
      ['compile', '.', '-o', 'out.bin'],
      [0, 1],
    ],
  ]) {
    const own = folderWith({ 'in.txt': 'a.org' });
    expect([(await upshift(args, { cwd: own })).status, (await upshift(args, { cwd: own })).status]).toEqual(statuses);
  }
});

it.each(['index.json', 'report.json', 'rules-ff-1.json'])(
  "writes no DNR rules where the user's %s is in the way",
  async (name) => {
    const folder = folderWith({ [name]: '{"mine": true}', 'rules-00-9.json': '[]' });
    const before = contentsOf(folder);
    expect(await upshift(['dnr', TEST_RULES, '-o', folder])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining(`${name}: is in the way`),
    });
    expect(contentsOf(folder)).toEqual(before);
  },
);

it('replaces and deletes only the DNR files that it wrote', async () => {
  const folder = folderWith({ 'rules-00-9.json': '[]' });
  await upshift(['dnr', TEST_RULES, '-o', folder]);
  const taken = readdirSync(folder).find((name) => /^rules-(?!00|0f|ff)/.test(name));
  writeFileSync(join(folder, taken), 'mine now');
  expect((await upshift(['dnr', join(folderWith({ 'a.txt': 'a.org' }), 'a.txt'), '-o', folder])).status).toBe(0);
  expect(readdirSync(folder).sort()).toEqual(
    ['index.json', 'report.json', 'rules-00-9.json', taken, 'rules-0f-1.json', 'rules-ff-1.json'].sort(),
  );
});

it("does not empty a user's folder to build into it", async () => {
  const folder = folderWith({ 'chrome/notes.txt': 'mine' });
  expect(await script('build', [folder])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('Upshift did not write'),
  });
  expect(contentsOf(folder)).toEqual({ [join('chrome', 'notes.txt')]: 'mine' });
});

it('recovers from a run of `dnr` that was interrupted as it wrote', async () => {
  const folder = folderWith();
  // This ends the command once it has written two files.
  const stopper = `import fs from 'node:fs'; const { rename } = fs; let left = 3;
    fs.rename = (...args) => (--left > 0 ? rename(...args) : (process.kill(process.pid, 'SIGINT'), setTimeout(() => {}, 5000)));`;
  const NODE_OPTIONS = `--import ${pathToFileURL(join(folderWith({ 'stop.mjs': stopper }), 'stop.mjs'))}`;
  expect((await upshift(['dnr', TEST_RULES, '-o', folder], { env: { NODE_OPTIONS } })).status).not.toBe(0);
  expect((await upshift(['dnr', join(folderWith({ 'a.txt': 'a.org' }), 'a.txt'), '-o', folder])).status).toBe(0);
  expect(readdirSync(folder).sort()).toEqual(['index.json', 'report.json', 'rules-0f-1.json', 'rules-ff-1.json']);
});
