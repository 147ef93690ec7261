import { median, timed } from './measure.js';

const ROUNDS = 9;

export interface Rewriter {
  tryRewrite(url: string): string;
}

/** Each contestant gets a loop of its own, so that none is slowed by a call site shared with the others. */
function loopOver(call: string): (urls: readonly string[], engine?: Rewriter) => number {
  const body = `let sum = 0; for (let i = 0; i < urls.length; i++) sum += ${call}.length; return sum; // ${Math.random()}`;
  return new Function('urls', 'engine', body) as ReturnType<typeof loopOver>;
}

/**
 * Each engine's time on the URLs, as a multiple of `new URL(url).hostname`: the median over rounds
 * in which all take turns. `unitMs` is the time of one such call.
 */
export function lookupRatios(
  urls: readonly string[],
  engines: readonly Rewriter[],
): { ratios: number[]; unitMs: number } {
  const baseline = loopOver('new URL(urls[i]).hostname');
  const loops = engines.map(() => loopOver('engine.tryRewrite(urls[i])'));
  // The first round only warms up.
  const rounds = Array.from({ length: ROUNDS + 1 }, () => ({
    unit: timed(() => baseline(urls))[1],
    times: loops.map((loop, i) => timed(() => loop(urls, engines[i]))[1]),
  })).slice(1);
  return {
    ratios: engines.map((_, i) => median(rounds.map(({ unit, times }) => times[i]! / unit))),
    unitMs: median(rounds.map(({ unit }) => unit)) / urls.length,
  };
}
