import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { median } from './measure.js';

const inFreshProcess = (...args: string[]): string =>
  execFileSync(process.execPath, ['--expose-gc', 'bench/fresh-process.js', ...args], { encoding: 'utf8' });

/** The median time of `decode` and one answer, with a process for each URL. */
export function firstAnswerMs(job: 'in-memory' | 'just-read', engineFile: string, urls: readonly string[]): number {
  return median(urls.map((url) => Number(inFreshProcess(job, engineFile, url))));
}

/** Bytes on the heap and in buffers that the engine keeps alive. */
export function memoryHeld(engineFile: string, urlFiles: readonly string[]): { loaded: number; worked: number } {
  return JSON.parse(inFreshProcess('memory', engineFile, ...urlFiles)) as ReturnType<typeof memoryHeld>;
}

export const COMMAND = 'dist/lib/cli/main.js';

// Linux's figure for a new program starts at zero. The portable one starts from the parent's.
const REPORT_PEAK = `import fs from 'node:fs'; import { isMainThread } from 'node:worker_threads';
  if (isMainThread) process.on('exit', () => {
    const status = fs.existsSync('/proc/self/status') ? fs.readFileSync('/proc/self/status', 'utf8') : '';
    console.error('peak', 1024 * (status ? status.split('VmHWM:')[1].trim().split(' ')[0] : process.resourceUsage().maxRSS));
  });`;

/** Runs Node, and gives its time, its peak resident size in bytes, and the start of what it printed. */
export async function measured(
  args: string[],
  env: NodeJS.ProcessEnv = {},
  input: string[] = [],
): Promise<{ ms: number; peak: number; printed: string }> {
  const start = performance.now();
  const preload = `data:text/javascript,${encodeURIComponent(REPORT_PEAK)}`;
  const child = spawn(process.execPath, ['--import', preload, ...args], { env: { ...process.env, ...env } });
  Readable.from(input).pipe(child.stdin);
  let printed = '';
  child.stdout.on('data', (chunk: Buffer) => printed.length < 1000 && (printed += chunk.toString()));
  const [said, [status]] = await Promise.all([text(child.stderr), once(child, 'close')]);
  if (status !== 0) throw new Error(said);
  return { ms: performance.now() - start, peak: Number(/peak (\d+)\s*$/.exec(said)![1]), printed };
}

/** The peak resident size of `upshift rewrite` on `count` lines. */
export async function streamingPeak(engineFile: string, urls: readonly string[], count: number): Promise<number> {
  const batches = Array<string>(count / 100_000).fill(`${urls.slice(0, 100_000).join('\n')}\n`);
  return (await measured([COMMAND, 'rewrite', '--rules', engineFile], {}, batches)).peak;
}
