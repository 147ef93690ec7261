import { expect, it } from 'vitest';
import { HyperLogLog } from '../../src/core/filters/hyperloglog.js';
import { ScalableBloomFilter } from '../../src/core/filters/scalable-bloom.js';
import { countIn, emptyTopK } from '../../src/core/filters/top-k.js';
import { shuffled } from '../../scripts/samples/random.js';

it.each([1, 50, 3000, 100_000])('estimates %i distinct sites within 3%', (count) => {
  for (const ending of ['com', 'org', 'co.uk', 'test', 'de']) {
    const sketch = new HyperLogLog();
    for (let i = 0; i < 2 * count; i++) sketch.add(`site${i % count}.${ending}`);
    expect(Math.abs(new HyperLogLog(sketch.registers).estimate() / count - 1)).toBeLessThanOrEqual(0.03);
  }
});

it('estimates no sites as 0', () => {
  expect(new HyperLogLog().estimate()).toBe(0);
});

it('finds the most frequent sites among many rare ones, in fixed space', () => {
  const frequent = Array.from({ length: 10 }, (_, i) => `top${i}.test`);
  const visits = [
    ...frequent.flatMap((site, i) => Array(1100 - 100 * i).fill(site)),
    ...Array.from({ length: 20_000 }, (_, i) => `rare${i}.test`),
  ];
  const sketch = emptyTopK();
  for (const site of shuffled(visits, 1)) countIn(sketch, site);
  expect(sketch.top.map(([site]) => site)).toEqual(frequent);
  expect(sketch.top[0][1]).toBeGreaterThanOrEqual(1100);
  expect(sketch.counters).toHaveLength(emptyTopK().counters.length);
});

it('keeps a growing filter below 1% of false positives when each of its layers is full', () => {
  let key = 0;
  const newKeys = () => [0, 1].map(() => [String(++key), String(++key)]);
  let filter = new ScalableBloomFilter([], newKeys);
  let count = 0;
  for (const [layers, size] of [4000, 12_000, 28_000, 60_000].entries()) {
    while (count < size) filter.add(`site${count++}.org`);
    filter = new ScalableBloomFilter(JSON.parse(JSON.stringify(filter.stored())), newKeys);
    const held = (name, length) =>
      Array.from({ length }, (_, i) => filter.has(`${name}${i}.org`)).filter(Boolean).length;
    expect([filter.stored().length, held('site', 4000)]).toEqual([layers + 1, 4000]);
    expect(held('other', 20_000) / 20_000).toBeLessThan(0.01);
  }
});
