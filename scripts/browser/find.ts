import { posix, win32 } from 'node:path';
import { messageOf, UpshiftError } from '../../src/core/errors.js';
import { type BrowserName, type Machine, THIS_MACHINE } from './machine.js';

// Google Chrome is left out: it no longer loads an extension from the command line.
const BROWSERS = {
  chromium: {
    variable: 'UPSHIFT_CHROMIUM',
    commands: ['chromium', 'chromium-browser'],
    darwin: 'Chromium.app/Contents/MacOS/Chromium',
    win32: String.raw`Chromium\Application\chrome.exe`,
    packages: { 'apt-get': 'chromium', dnf: 'chromium' },
  },
  firefox: {
    variable: 'UPSHIFT_FIREFOX',
    commands: ['firefox-esr', 'firefox'],
    darwin: 'Firefox.app/Contents/MacOS/firefox',
    win32: String.raw`Mozilla Firefox\firefox.exe`,
    packages: { 'apt-get': 'firefox-esr', dnf: 'firefox' },
  },
};
const DOWNLOAD_TRIES = 3;

function onPath(command: string, { platform, env, resolve }: Machine): string[] {
  const { delimiter, join } = platform === 'win32' ? win32 : posix;
  const file = platform === 'win32' && !command.endsWith('.exe') ? `${command}.exe` : command;
  return (env.PATH ?? '')
    .split(delimiter)
    .filter(Boolean)
    .map((folder) => join(folder, file))
    .filter((path) => resolve(path));
}

function usualPlaces(name: BrowserName, { platform, env }: Machine): string[] {
  if (platform === 'darwin') return ['', env.HOME ?? ''].map((home) => `${home}/Applications/${BROWSERS[name].darwin}`);
  const folders = platform === 'win32' ? [env.ProgramFiles, env['ProgramFiles(x86)'], env.LOCALAPPDATA] : [];
  return folders.flatMap((folder) => (folder ? win32.join(folder, BROWSERS[name].win32) : []));
}

/** A snap cannot read a profile or an extension in the temporary folder. Ubuntu's own commands are scripts that start one. */
function isSnap(path: string, { resolve, read }: Machine): boolean {
  return (
    /^\/snap\/|\/snap$/.test(resolve(path) ?? '') ||
    path.startsWith('/snap/') ||
    /^#![^]*\/snap\/bin\//.test(read(path))
  );
}

export function findBrowser(name: BrowserName, machine = THIS_MACHINE): string | undefined {
  const { variable, commands } = BROWSERS[name];
  const chosen = machine.env[variable];
  if (chosen) {
    const found = machine.resolve(chosen) ? chosen : onPath(chosen, machine)[0];
    if (!found) throw new UpshiftError(`${variable} names no program`, { file: chosen });
    return found;
  }
  const installed = [...commands.flatMap((command) => onPath(command, machine)), ...usualPlaces(name, machine)];
  return installed.find((path) => machine.resolve(path) && !isSnap(path, machine)) ?? machine.downloaded(name);
}

/** Chromium's sandbox does not run as root. Ubuntu allows it only to programs that the system has a profile for. */
export function canSandbox(program: string, machine = THIS_MACHINE): boolean {
  const isRestricted = machine.read('/proc/sys/kernel/apparmor_restrict_unprivileged_userns').trim() === '1';
  return !machine.isRoot && (!isRestricted || /^\/(?:usr|opt)\//.test(program));
}

async function download(name: BrowserName, machine: Machine): Promise<void> {
  if (name === 'chromium' && machine.platform === 'linux' && machine.arch !== 'x64') return;
  machine.say(`Downloading ${name} into your cache folder.`);
  for (let tries = 1; tries <= DOWNLOAD_TRIES; tries++) {
    try {
      return await machine.download(name);
    } catch (error) {
      machine.say(`The download failed: ${messageOf(error)}`);
    }
  }
}

function installPackage(name: BrowserName, machine: Machine): void {
  // Ubuntu's packages would install snaps.
  if (machine.platform !== 'linux' || /^ID(?:_LIKE)?=.*ubuntu/m.test(machine.read('/etc/os-release'))) return;
  const manager = (['apt-get', 'dnf'] as const).find((program) => onPath(program, machine).length > 0);
  if (!manager) return;
  const start = [...(machine.isRoot ? [] : ['sudo']), manager, '-q'];
  const wanted = BROWSERS[name].packages[manager];
  const apt = [...start, '-o', 'DPkg::Lock::Timeout=120'];
  const commands =
    manager === 'dnf'
      ? [[...start, 'install', '-y', wanted]]
      : [
          [...apt, 'update'],
          [...apt, 'install', '-y', '--no-install-recommends', wanted, 'fonts-dejavu-core'],
        ];
  for (const command of commands) {
    machine.say(`Installing ${name} for the whole system, with: ${command.join(' ')}`);
    machine.run(command);
  }
}

/** The browser's program, installed first if there is none. */
export async function ensureBrowser(name: BrowserName, machine = THIS_MACHINE): Promise<string> {
  // Root mostly means a bare container, which lacks the libraries that a downloaded browser needs.
  for (const install of machine.isRoot ? [installPackage, download] : [download, installPackage])
    if (!findBrowser(name, machine)) await install(name, machine);
  const found = findBrowser(name, machine);
  if (found) return found;
  throw new UpshiftError(
    `${name} could not be installed; install it yourself, not as a snap, or set ${BROWSERS[name].variable} to its path`,
  );
}
