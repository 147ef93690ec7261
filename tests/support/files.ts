import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, mkdtempSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { inject } from 'vitest';

export const COMMAND = resolve('dist/lib/cli/main.js');
export const TEST_RULES = resolve('tests/support/rules.xml');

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
    UPSHIFT_RULES: '',
    UPSHIFT_RULES_URL: 'http://127.0.0.1:1/',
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

export const upshift = (args, options) => run(process.execPath, [COMMAND, ...args], options);

/** Builds both extensions from a source, once for the whole test run. */
export async function builtWith(source) {
  const folder = join(inject('scratch'), `build-${source.replace(/\W/g, '').slice(-30)}`);
  if (existsSync(join(folder, 'firefox'))) return folder;
  const { status, stderr } = await run('node_modules/.bin/tsx', ['scripts/build.ts', folder], {
    env: { UPSHIFT_RULES: source },
  });
  if (status !== 0) throw new Error(stderr);
  return folder;
}
