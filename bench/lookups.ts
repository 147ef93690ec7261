import { median, timed } from './measure.js';

const ROUNDS = 15;

/** A call on `subject` and `url` that gives a number, and what to call it on. */
export type Contestant = [call: string, subject: unknown];

export const rewriting = (engine: { tryRewrite(url: string): string }): Contestant => [
  'subject.tryRewrite(url).length',
  engine,
];

/** Each contestant gets a loop of its own, so that none is slowed by a call site shared with the others. */
function loopOver(call: string): (urls: readonly string[], subject?: unknown) => number {
  const body = `let sum = 0; for (let i = 0; i < urls.length; i++) { const url = urls[i]; sum += ${call}; } return sum; // ${Math.random()}`;
  return new Function('urls', 'subject', body) as ReturnType<typeof loopOver>;
}

/**
 * Each contestant's time on the URLs, as a multiple of `new URL(url).hostname`: the median over rounds
 * in which all take turns. `unitMs` is the time of one such call.
 */
export function lookupRatios(
  scattered: readonly string[],
  contestants: readonly Contestant[],
): { ratios: number[]; unitMs: number } {
  // Strings that lie all over memory slow the unit down, which would flatter the others.
  const urls = JSON.parse(JSON.stringify(scattered)) as string[];
  const baseline = loopOver('new URL(url).hostname.length');
  const loops = contestants.map(([call]) => loopOver(call));
  // The first rounds only warm up.
  const rounds = Array.from({ length: ROUNDS + 2 }, () => ({
    unit: timed(() => baseline(urls))[1],
    times: loops.map((loop, i) => timed(() => loop(urls, contestants[i]![1]))[1]),
  })).slice(2);
  return {
    ratios: contestants.map((_, i) => median(rounds.map(({ unit, times }) => times[i]! / unit))),
    unitMs: median(rounds.map(({ unit }) => unit)) / urls.length,
  };
}
