export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1]! + sorted[sorted.length >> 1]!) / 2;
}

/** The result of `work`, and its time in milliseconds. */
export function timed<T>(work: () => T): [result: T, ms: number] {
  const start = performance.now();
  return [work(), performance.now() - start];
}

export interface Figure {
  name: string;
  value: number;
  unit: string;
  /** The most that the value should be. */
  goal?: number | undefined;
  note?: string;
}

export function show({ name, value, unit, goal, note }: Figure): void {
  const format = (number: number): string =>
    number.toLocaleString('en', number < 1000 ? { maximumSignificantDigits: 3 } : { maximumFractionDigits: 0 }) + unit;
  const outcome = goal === undefined ? '' : `${value <= goal ? 'meets' : 'MISSES'} ${format(goal)}`;
  console.log(`  ${name.padEnd(46)}${format(value).padStart(11)}  ${outcome.padEnd(16)}${note ?? ''}`.trimEnd());
}
