import { type ChildProcess, execFile, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import type { Readable } from 'node:stream';
import { promisify } from 'node:util';

const isInstalled = (program: string, flag: string): boolean => spawnSync(program, [flag]).error === undefined;

/** A virtual screen with a keyboard and a mouse, for what is no web page: the address bar, the toolbar and dialogs. */
export class Screen {
  private constructor(
    private readonly server: ChildProcess,
    readonly display: string,
  ) {}

  static isAvailable(): boolean {
    return isInstalled('Xvfb', '-help') && isInstalled('xdotool', 'version');
  }

  static async start(): Promise<Screen> {
    const flags = ['-displayfd', '3', '-screen', '0', '1280x800x24', '-nolisten', 'tcp'];
    const server = spawn('Xvfb', flags, { stdio: ['ignore', 'ignore', 'ignore', 'pipe'] });
    const [number] = (await once(server.stdio[3] as Readable, 'data')) as [Buffer];
    return new Screen(server, `:${number.toString().trim()}`);
  }

  /** Runs one of xdotool's commands, such as `key ctrl+l`. */
  async input(...command: string[]): Promise<void> {
    await promisify(execFile)('xdotool', command, { env: { ...process.env, DISPLAY: this.display } });
  }

  close(): void {
    this.server.kill();
  }
}
