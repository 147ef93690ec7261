import { cpSync, existsSync, readdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { beforeAll, expect, it } from 'vitest';
import { folderWith, npm, run, TEST_SITES } from '../support/files.js';
import { LISTS } from '../support/lists.js';
import { xzOf } from '../support/archive.js';
import { loopbackRegistry } from '../support/registry.js';

const PROGRAM = `
import { compile, decode, parseRulesets, type Engine } from 'upshift';
import { encodeToPath, parse } from 'upshift/node';
const engine: Engine = decode(compile(parseRulesets('a.org')).encode());
await encodeToPath(engine, 'rules.bin');
// @ts-expect-error The types must be real ones.
const wrong: number = engine.tryRewrite('http://b.org/');
console.log((await parse('rules.bin')).tryRewrite('http://a.org/'), wrong);
`;

async function succeed(cwd, program, ...args) {
  const { status, stdout, stderr } = await (program === 'npm'
    ? npm(args, { cwd })
    : run(program, args, { cwd, env: { HTTP_PROXY: 'http://127.0.0.1:1' } }));
  if (status !== 0) throw new Error(`${program} ${args.join(' ')}\n${stdout}${stderr}`);
  return stdout;
}

let repository;
beforeAll(async () => {
  // A copy, so that the files as they are now get installed, committed or not.
  repository = folderWith();
  for (const name of readdirSync('.').filter((one) => !['node_modules', 'dist', '.git'].includes(one)))
    cpSync(name, join(repository, name), { recursive: true });
  await succeed(repository, 'git', 'init', '-q');
  await succeed(repository, 'git', 'add', '.');
  await succeed(
    repository,
    'git',
    '-c',
    'user.name=Test',
    '-c',
    'user.email=test@example.invalid',
    '-c',
    'commit.gpgsign=false',
    'commit',
    '-qm',
    'Copy',
  );
});

async function packed() {
  await succeed('.', process.execPath, 'scripts/build-library.js');
  const folder = folderWith();
  for (const name of ['package.json', 'dist/lib', 'rules']) cpSync(name, join(folder, name), { recursive: true });
  await succeed(folder, 'npm', 'pkg', 'delete', 'scripts.prepare');
  return join(folder, (await succeed(folder, 'npm', 'pack', '--silent')).trim());
}

it.for([
  ['npm pack', packed],
  ['a git URL', () => `git+${pathToFileURL(repository)}`],
])('installs from %s with the command, both entry points, types and starter rules', async ([, source]) => {
  const app = folderWith({ 'package.json': '{"type": "module"}', 'main.ts': PROGRAM });
  const installed = await npm(['install', await source()], { cwd: app, env: await loopbackRegistry() });
  expect(installed.status, installed.stderr).toBe(0);
  expect(await succeed(app, 'npm', 'exec', '--no', '--', 'upshift', 'rewrite', 'http://github.com/')).toBe(
    'https://github.com/\n',
  );
  const upshift = (...args) => succeed(app, process.execPath, 'node_modules/upshift/dist/lib/cli/main.js', ...args);
  for (const content of Object.values(LISTS))
    expect(
      await upshift('rewrite', '--rules', join(folderWith({ list: content }), 'list'), 'http://shop.example/'),
    ).toBe('https://shop.example/\n');
  const sites = folderWith({ '1000.txt.xz': xzOf('https://a.example\n') });
  expect(await upshift('rewrite', '--sites', sites, 'http://a.example/')).toBe('https://a.example/\n');
  // No host falls into this shard, so nothing is contacted.
  expect(await upshift('probe', TEST_SITES, '--shard', '1/1000', '-o', 'results.jsonl')).toContain('Checked 0 hosts');
  await succeed(
    app,
    process.execPath,
    resolve('node_modules/typescript/bin/tsc'),
    '--strict',
    '--module',
    'nodenext',
    '--target',
    'es2022',
    'main.ts',
  );
  expect(await succeed(app, process.execPath, 'main.js')).toBe('https://a.org/ http://b.org/\n');
  const tools = ['vite', '@crxjs', 'typescript', 'playwright-core', 'web-ext', 'tsx'];
  expect(tools.filter((name) => existsSync(join(app, 'node_modules', name)))).toEqual([]);
});
