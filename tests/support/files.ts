import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { setTimeout as pause } from 'node:timers/promises';
import { inject } from 'vitest';
import { writeAtomically } from '../../src/node/files.js';

export const COMMAND = resolve('dist/test/cli/main.js');
export const TEST_RULES = resolve('tests/support/rules.xml');

/** A made-up month of the Chrome UX Report, unpacked. */
export const TEST_SITES = resolve('tests/support/sites');

/** A new folder with these files in it. */
export function folderWith(files = {}) {
  const folder = mkdtempSync(join(inject('scratch'), 'f-'));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

/** Runs a program without the caller's rules or cache, and with no way to download any. */
export async function run(program, args, { input = '', env = {}, cwd = undefined } = {}) {
  const isolated = {
    npm_config_update_notifier: 'false',
    UPSHIFT_RULES: '',
    UPSHIFT_SITES: '',
    UPSHIFT_RULES_URL: 'http://127.0.0.1:1/',
    UPSHIFT_SITES_URL: 'http://127.0.0.1:1/',
    UPSHIFT_ADDON_ID: '',
    // Node takes twice as long to start if it must read more authorities.
    NODE_EXTRA_CA_CERTS: undefined,
    ...Object.fromEntries(
      ['http_proxy', 'https_proxy', 'no_proxy']
        .flatMap((name) => [name, name.toUpperCase()])
        .map((name) => [name, undefined]),
    ),
    XDG_CACHE_HOME: join(inject('scratch'), 'no-cache'),
  };
  const child = spawn(program, args, { cwd, env: { ...process.env, NODE_ENV: '', ...isolated, ...env } });
  child.stdin.on('error', () => undefined).end(input);
  const [bytes, errors, [status]] = await Promise.all([
    buffer(child.stdout),
    buffer(child.stderr),
    once(child, 'close'),
  ]);
  return { status, bytes, stdout: bytes.toString(), stderr: errors.toString() };
}

export const script = (name, args, options) =>
  run(process.execPath, ['--import', 'tsx', `scripts/${name}.ts`, ...args], options);
/** Windows cannot spawn the wrappers of npm or of a package's commands, so their scripts are run. */
export function npm(args, options) {
  const own = process.env.npm_execpath;
  return own?.endsWith('npm-cli.js') ? run(process.execPath, [own, ...args], options) : run('npm', args, options);
}
export const upshift = (args, options) => run(process.execPath, [COMMAND, ...args], options);

/** The first worker to ask runs a script that builds into a folder, and leaves what the script said for the others. */
export async function builtOnce(name, runScript) {
  const folder = join(inject('scratch'), `build-${name}`);
  const result = `${folder}.json`;
  if (claim(folder)) {
    const { status, stdout, stderr } = await runScript(folder);
    await writeAtomically(result, JSON.stringify({ status, stdout, stderr }));
  }
  while (!existsSync(result)) await pause(200);
  const { status, stdout, stderr } = JSON.parse(readFileSync(result, 'utf8'));
  if (status !== 0) throw new Error(stderr);
  // Each worker has a copy, as Chromium writes into a folder that it loads.
  const own = `${folder}-${process.env.VITEST_POOL_ID}`;
  if (!existsSync(own)) cpSync(folder, own, { recursive: true, filter: (path) => !path.includes('_metadata') });
  return { folder: own, stdout };
}

function claim(folder) {
  try {
    mkdirSync(folder);
    return true;
  } catch (error) {
    if (error.code === 'EEXIST') return false;
    throw error;
  }
}

/** Both extensions, built from a source. */
export async function builtWith(source) {
  const env = { UPSHIFT_RULES: source, UPSHIFT_SITES: source === TEST_RULES ? TEST_SITES : '' };
  return (await builtOnce(source.replace(/\W/g, '').slice(-15), (folder) => script('build', [folder], { env }))).folder;
}
