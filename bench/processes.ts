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

/** The peak resident size, in bytes, of `upshift rewrite` on `count` lines. */
export async function streamingPeak(engineFile: string, urls: readonly string[], count: number): Promise<number> {
  // The system's own figure for the peak starts from that of the parent process, so it is sampled instead.
  const report = `data:text/javascript,let peak = 0;
    setInterval(() => (peak = Math.max(peak, process.memoryUsage.rss())), 10).unref();
    process.on("exit", () => console.error(peak));`;
  const child = spawn(process.execPath, ['--import', report, 'dist/lib/cli/main.js', 'rewrite', '--rules', engineFile]);
  const batch = `${urls.slice(0, 100_000).join('\n')}\n`;
  Readable.from(Array<string>(count / 100_000).fill(batch)).pipe(child.stdin);
  child.stdout.resume();
  const [peak] = await Promise.all([text(child.stderr), once(child, 'close')]);
  return Number(peak);
}
