import { spawnSync } from 'node:child_process';
import { closeSync, existsSync, openSync, readSync, realpathSync } from 'node:fs';

import { Browser, Cache, detectBrowserPlatform, install, resolveBuildId } from '@puppeteer/browsers';
import { progress, say } from '../../src/cli/output.js';
import { cacheFile } from '../../src/node/cache.js';

export type BrowserName = 'chromium' | 'firefox';

/** All that finding and installing a browser asks of the computer, so that tests can stand in for other ones. */
export interface Machine {
  platform: NodeJS.Platform;
  arch: string;
  env: Record<string, string | undefined>;
  isRoot: boolean;
  /** Where a path leads; undefined if nothing is there. */
  resolve(path: string): string | undefined;
  /** The start of a file as text; empty if it cannot be read. */
  read(path: string): string;
  run(command: string[]): boolean;
  /** A browser that was downloaded before. */
  downloaded(name: BrowserName): string | undefined;
  /** Into the user's cache. */
  download(name: BrowserName): Promise<void>;
  say(message: string): void;
}

/** Chrome for Testing, unlike Google Chrome, still loads an extension from the command line. */
const DOWNLOADS = { chromium: Browser.CHROME, firefox: Browser.FIREFOX };
const cacheDir = (): string => cacheFile('browsers');

export const THIS_MACHINE: Machine = {
  platform: process.platform,
  arch: process.arch,
  env: process.env,
  isRoot: process.getuid?.() === 0,
  say,
  resolve: (path) => (existsSync(path) ? realpathSync(path) : undefined),

  read(path) {
    try {
      const [descriptor, start] = [openSync(path, 'r'), Buffer.alloc(4096)];
      const length = readSync(descriptor, start);
      closeSync(descriptor);
      return start.toString('utf8', 0, length);
    } catch {
      return '';
    }
  },

  run([program, ...args]) {
    const env = { ...process.env, DEBIAN_FRONTEND: 'noninteractive' };
    return spawnSync(program!, args, { stdio: ['inherit', 'ignore', 'inherit'], env }).status === 0;
  },

  downloaded: (name) =>
    new Cache(cacheDir())
      .getInstalledBrowsers()
      .findLast(({ browser, executablePath }) => browser === DOWNLOADS[name] && existsSync(executablePath))
      ?.executablePath,

  async download(name) {
    const browser = DOWNLOADS[name];
    const buildId = await resolveBuildId(browser, detectBrowserPlatform()!, 'stable');
    const downloadProgressCallback = (done: number, total: number): void =>
      progress(`Downloading ${name}: ${Math.round((100 * done) / total)}%`);
    await install({ browser, buildId, cacheDir: cacheDir(), downloadProgressCallback });
  },
};
