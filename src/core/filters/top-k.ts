import { hashText } from './hash.js';

const ROW_SEEDS = [0x1b873593, 0x27d4eb2f, 0x165667b1, 0x61c88647];
const WIDTH = 1024;
const K = 10;

/** The most frequent texts, in fixed space. Plain data, so that it can be stored as it is. */
export interface TopK {
  /** A count-min sketch: a text has one counter in each row, and the least is the best estimate. */
  counters: number[];
  top: [text: string, count: number][];
}

export function emptyTopK(): TopK {
  return { counters: new Array<number>(ROW_SEEDS.length * WIDTH).fill(0), top: [] };
}

export function countIn(sketch: TopK, text: string): void {
  const cells = ROW_SEEDS.map((seed, row) => row * WIDTH + (hashText(text, seed) & (WIDTH - 1)));
  const count = Math.min(...cells.map((cell) => sketch.counters[cell]!)) + 1;
  // Raising only the counters that lag keeps texts that share one from inflating each other.
  for (const cell of cells) sketch.counters[cell] = Math.max(sketch.counters[cell]!, count);
  const others = sketch.top.filter(([other]) => other !== text);
  sketch.top = [...others, [text, count] as TopK['top'][0]].sort((a, b) => b[1] - a[1]).slice(0, K);
}
