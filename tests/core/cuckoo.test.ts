import fc from 'fast-check';
import { expect, it } from 'vitest';
import { CuckooFilter } from '../../src/core/filters/cuckoo.js';
import { hashText } from '../../src/core/filters/hash.js';
import { forAll } from '../support/rulesets.js';

const keys = fc.array(fc.integer(), { maxLength: 300, size: 'max' });
const hashes = (count, prefix) => Array.from({ length: count }, (_, i) => hashText(`${prefix}${i}.example`));

it('loses no earlier key when an insert fails', () => {
  let failures = 0;
  forAll([keys, fc.nat(60), fc.nat(20)], (all, capacity, maxKicks) => {
    const filter = CuckooFilter.create({ capacity, maxKicks });
    const held = all.filter((key) => filter.insert(key));
    failures += all.length - held.length;
    expect(held.filter((key) => !filter.lookup(key))).toEqual([]);
    expect(filter.count).toBe(held.length);
  });
  expect(failures).toBeGreaterThan(1000);
});

it('has no false negative through growth, deletes and encoding', () => {
  forAll([keys, fc.integer({ min: 2, max: 4 })], (all, expansion) => {
    const filter = CuckooFilter.create({ capacity: 4, expansion, maxKicks: 10 });
    const held = all.filter((key) => filter.insert(key));
    expect(new Set(held)).toEqual(new Set(all));
    for (const key of held.splice(0, held.length >> 1)) expect(filter.delete(key)).toBe(true);
    const copy = CuckooFilter.decode(filter.encode());
    expect(held.filter((key) => !copy.lookup(key))).toEqual([]);
    expect(copy.count).toBe(held.length);
  });
});

it('grows far past its capacity, and still turns most other keys away', () => {
  const filter = CuckooFilter.create({ capacity: 256, expansion: 2 });
  const held = hashes(100_000, 'in');
  expect(held.every((key) => filter.insert(key))).toBe(true);
  for (const key of held.splice(0, 50_000)) filter.delete(key);
  expect(held.every((key) => filter.lookup(key))).toBe(true);
  expect(hashes(100_000, 'out').filter((key) => filter.lookup(key)).length).toBeLessThan(200);
});

it('counts duplicates, unless they are inserted as unique', () => {
  const filter = CuckooFilter.create({ capacity: 100 });
  expect([filter.insertUnique(7), filter.insertUnique(7), filter.insert(7), filter.count]).toEqual([
    true,
    false,
    true,
    2,
  ]);
  expect([filter.delete(7), filter.lookup(7), filter.delete(7), filter.lookup(7)]).toEqual([true, true, true, false]);
  expect(filter.delete(7)).toBe(false);
});

it('is as new after a reset', () => {
  const create = () => CuckooFilter.create({ capacity: 8, expansion: 2 });
  const filter = create();
  for (const key of hashes(100, 'in')) filter.insert(key);
  filter.reset();
  expect(filter.encode()).toEqual(create().encode());
});

it('does not grow without end on one repeated key', () => {
  const filter = CuckooFilter.create({ capacity: 8, expansion: 2 });
  for (let i = 0; i < 1000; i++) filter.insert(7);
  expect(filter.encode().length).toBeLessThan(100_000);
});

it('refuses cut bytes and bad options', () => {
  expect(() => CuckooFilter.decode(CuckooFilter.create({ capacity: 8 }).encode().slice(0, -4))).toThrow('cut short');
  expect(() => CuckooFilter.create({ capacity: -1 })).toThrow(RangeError);
});
