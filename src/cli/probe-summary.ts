import { TDigest } from 'tdigest';
import { printable } from '../core/errors.js';
import { type Result, VERDICTS } from '../core/probe/results.js';
import { counted, print, progress, say } from './output.js';

const MAX_BLAMED = 20;
const LOG_MS = 15_000;

function duration(seconds: number): string {
  return seconds < 90
    ? `${Math.ceil(seconds)} s`
    : seconds < 5400
      ? `${Math.round(seconds / 60)} min`
      : `${(seconds / 3600).toFixed(1)} h`;
}

function countIn(counts: Map<string, number>, key: string): void {
  counts.set(key, (counts.get(key) ?? 0) + 1);
}

function printCounts(counts: Map<string, number>): void {
  for (const [name, count] of [...counts].sort((a, b) => b[1] - a[1]).slice(0, MAX_BLAMED))
    print(`  ${count.toLocaleString('en').padStart(9)}  ${printable(name)}`);
}

/** A run's progress and its closing summary, in memory that does not grow with the results. */
export class Summary {
  private readonly start = Date.now();
  private logged = this.start;
  private done = 0;
  private readonly reasons = new Map(VERDICTS.map((verdict) => [verdict, new Map<string, number>()]));
  private readonly blamed = new Map<string, number>();
  private readonly times = new Map([
    ['http:', new TDigest()],
    ['https:', new TDigest()],
  ]);

  constructor(private readonly total: number) {}

  time(scheme: string, ms: number): void {
    this.times.get(scheme)!.push(ms);
  }

  add({ verdict, reason, ruleset }: Result): void {
    countIn(this.reasons.get(verdict)!, reason);
    if (verdict === 'broken' && ruleset) countIn(this.blamed, ruleset);
  }

  advance(): void {
    const rate = (1000 * ++this.done) / (Date.now() - this.start || 1);
    const line = (): string =>
      `${this.done.toLocaleString('en')} of ${counted(this.total, 'host')}, ${rate.toFixed(1)} a second, ${duration((this.total - this.done) / rate)} left`;
    if (process.stderr.isTTY) return progress(line());
    // A log gets a line now and then.
    if (Date.now() - this.logged < LOG_MS && this.done < this.total) return;
    this.logged = Date.now();
    say(line());
  }

  print(): void {
    print(`Checked ${counted(this.done, 'host')} in ${duration((Date.now() - this.start) / 1000)}.`);
    for (const [verdict, reasons] of this.reasons) {
      print(`${verdict}: ${[...reasons.values()].reduce((sum, count) => sum + count, 0).toLocaleString('en')}`);
      printCounts(reasons);
    }
    if (this.blamed.size > 0) print(`Rulesets with broken hosts: ${this.blamed.size.toLocaleString('en')}`);
    printCounts(this.blamed);
    print(`${'Response time'.padEnd(14)}${['p50', 'p95', 'p99'].map((head) => head.padStart(10)).join('')}`);
    for (const [scheme, digest] of this.times) {
      const cells = [0.5, 0.95, 0.99].map((share) =>
        (digest.size() > 0 ? `${Math.round(digest.percentile(share))} ms` : 'none').padStart(10),
      );
      print(`  ${scheme.slice(0, -1).toUpperCase().padEnd(12)}${cells.join('')}`);
    }
  }
}
