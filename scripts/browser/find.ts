import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';
import { say } from '../../src/cli/output.js';
import { UpshiftError } from '../../src/core/errors.js';

export type BrowserName = 'chromium' | 'firefox';

// Google Chrome is left out: it no longer loads an extension from the command line.
const BROWSERS = {
  chromium: {
    variable: 'UPSHIFT_CHROMIUM',
    commands: ['chromium', 'chromium-browser'],
    places: ['/Applications/Chromium.app/Contents/MacOS/Chromium', chromium.executablePath()],
    debian: 'chromium',
  },
  firefox: {
    variable: 'UPSHIFT_FIREFOX',
    commands: ['firefox-esr', 'firefox'],
    places: [
      '/Applications/Firefox.app/Contents/MacOS/firefox',
      String.raw`C:\Program Files\Mozilla Firefox\firefox.exe`,
    ],
    debian: 'firefox-esr',
  },
};

function onPath(command: string): string | undefined {
  return (process.env.PATH ?? '')
    .split(delimiter)
    .map((folder) => join(folder, command))
    .find((path) => existsSync(path));
}

export function findBrowser(name: BrowserName): string | undefined {
  const { variable, commands, places } = BROWSERS[name];
  const chosen = process.env[variable];
  if (!chosen) return commands.map(onPath).find(Boolean) ?? places.find((path) => existsSync(path));
  const found = existsSync(chosen) ? chosen : onPath(chosen);
  if (!found) throw new UpshiftError(`${variable} names no program`, { file: chosen });
  return found;
}

function execute(...command: string[]): boolean {
  say(`Running: ${command.join(' ')}`);
  const env = { ...process.env, DEBIAN_FRONTEND: 'noninteractive' };
  return spawnSync(command[0]!, command.slice(1), { stdio: ['inherit', 'ignore', 'inherit'], env }).status === 0;
}

function installWithApt(debianPackage: string): boolean {
  if (!onPath('apt-get')) return false;
  const apt = [...(process.getuid?.() === 0 ? [] : ['sudo']), 'apt-get', '-q', '-o', 'DPkg::Lock::Timeout=120'];
  execute(...apt, 'update');
  return execute(...apt, 'install', '-y', '--no-install-recommends', debianPackage, 'fonts-dejavu-core');
}

/** The browser's program, installed first if there is none. */
export function ensureBrowser(name: BrowserName): string {
  const { variable, debian } = BROWSERS[name];
  if (!findBrowser(name)) {
    say(`No ${name} was found in ${variable} or on the PATH, so it is being installed.`);
    if (!installWithApt(debian) && name === 'chromium')
      execute(process.execPath, 'node_modules/playwright-core/cli.js', 'install', 'chromium');
  }
  const found = findBrowser(name);
  if (!found)
    throw new UpshiftError(`${name} could not be installed; install it yourself, or set ${variable} to its path`);
  return found;
}
