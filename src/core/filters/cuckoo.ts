import { bytesOf, concatBytes, wordsOf } from '../bytes.js';
import { UpshiftError } from '../errors.js';
import { hashFinish } from './hash.js';

export interface CuckooOptions {
  /** How many keys the first table is sized for. */
  capacity: number;
  /** When full, add a table this many times as large as the last. 0, the default, never grows. */
  expansion?: number;
  /** How many fingerprints one insert may move before the table counts as full. */
  maxKicks?: number;
}

const SLOTS = 4;
const LOAD = 0.95;
const HEADER_WORDS = 5;
const MAX_TABLES = 32;

function fingerprintOf(key: number): number {
  return Math.imul(key, 0x9e3779b1) >>> 16 || 1;
}

export function homeBucket(key: number, buckets: number): number {
  return (key >>> 1) % buckets;
}

export function otherBucket(bucket: number, fingerprint: number, buckets: number): number {
  const difference = ((Math.imul(fingerprint, 0x5bd1e995) >>> 1) % buckets) - bucket;
  return difference + ((difference >> 31) & buckets);
}

/*
 * Buckets of four fingerprints; 0 is an empty slot. A key's two buckets add up to a number
 * that its fingerprint gives, so a fingerprint can move without its key: with 100 buckets and a sum
 * of 30, it sits in 12 or 18, or in 70 or 60. Unlike the usual XOR, that works for any table size.
 */
export class Table {
  readonly buckets: number;

  constructor(readonly slots: Uint16Array | Int32Array) {
    this.buckets = slots.length / SLOTS;
  }

  home(key: number): number {
    return homeBucket(key, this.buckets);
  }

  other(bucket: number, fingerprint: number): number {
    return otherBucket(bucket, fingerprint, this.buckets);
  }

  /** The slot of `value` in a bucket, or -1. */
  slotIn(bucket: number, value: number): number {
    const { slots } = this;
    const i = bucket * SLOTS;
    return slots[i] === value
      ? i
      : slots[i + 1] === value
        ? i + 1
        : slots[i + 2] === value
          ? i + 2
          : slots[i + 3] === value
            ? i + 3
            : -1;
  }

  /** The slot of `value` in either bucket of the key, or -1. */
  slotFor(key: number, fingerprint: number, value: number): number {
    const home = this.home(key);
    const slot = this.slotIn(home, value);
    return slot >= 0 ? slot : this.slotIn(this.other(home, fingerprint), value);
  }

  /** Reads both buckets and takes no branch, so that the processor fetches them side by side. */
  has(key: number, fingerprint: number): boolean {
    const home = this.home(key);
    return (this.countIn(home, fingerprint) | this.countIn(this.other(home, fingerprint), fingerprint)) !== 0;
  }

  private countIn(bucket: number, value: number): number {
    const { slots } = this;
    const at = bucket * SLOTS;
    return (
      +(slots[at] === value) | +(slots[at + 1] === value) | +(slots[at + 2] === value) | +(slots[at + 3] === value)
    );
  }

  insert(key: number, maxKicks: number, held = fingerprintOf(key)): boolean {
    const swap = (slot: number): void => {
      const previous = this.slots[slot]!;
      this.slots[slot] = held;
      held = previous;
    };
    let free = this.slotFor(key, held, 0);
    let bucket = this.home(key);
    const kicked: number[] = [];
    while (free < 0 && kicked.length < maxKicks) {
      // Not random, so that the same input gives the same bytes.
      const slot = bucket * SLOTS + (hashFinish(key + kicked.length) & (SLOTS - 1));
      swap(slot);
      kicked.push(slot);
      bucket = this.other(bucket, held);
      free = this.slotIn(bucket, 0);
    }
    // On failure every move is undone, or the fingerprint in hand would be lost.
    if (free < 0) kicked.reverse().forEach(swap);
    else swap(free);
    return free >= 0;
  }
}

/** A set of 32-bit hashes with no false negatives. Delete only keys that were inserted. */
export class CuckooFilter {
  private constructor(
    private readonly tables: Table[],
    private readonly expansion: number,
    private readonly maxKicks: number,
    private size: number,
  ) {}

  static create({ capacity, expansion = 0, maxKicks = 500 }: CuckooOptions): CuckooFilter {
    if (![capacity, expansion, maxKicks].every((value) => Number.isInteger(value) && value >= 0)) {
      throw new RangeError('capacity, expansion and maxKicks must be whole numbers');
    }
    const buckets = Math.max(1, Math.ceil(capacity / LOAD / SLOTS));
    return new CuckooFilter([new Table(new Uint16Array(buckets * SLOTS))], expansion, maxKicks, 0);
  }

  /** The filter works on `bytes` in place. */
  static decode(bytes: Uint8Array): CuckooFilter {
    const words = wordsOf(bytes);
    const [tableCount = 0, firstBuckets = 0, expansion = 0, maxKicks = 0, size = 0] = words;
    const valid =
      tableCount >= 1 && tableCount <= MAX_TABLES && firstBuckets >= 1 && expansion >= Math.min(1, tableCount - 1);
    const lengths = valid ? Array.from({ length: tableCount }, (_, i) => firstBuckets * SLOTS * expansion ** i) : [];
    if (!valid || lengths.reduce((sum, length) => sum + 2 * length, 4 * HEADER_WORDS) !== bytes.length) {
      throw new UpshiftError('the cuckoo filter is cut short or damaged');
    }
    let offset = words.byteOffset + 4 * HEADER_WORDS;
    const tables = lengths.map((length) => {
      const table = new Table(new Uint16Array(words.buffer, offset, length));
      offset += 2 * length;
      return table;
    });
    return new CuckooFilter(tables, expansion, maxKicks, size);
  }

  encode(): Uint8Array {
    const header = Int32Array.of(this.tables.length, this.tables[0]!.buckets, this.expansion, this.maxKicks, this.size);
    return concatBytes([header, ...this.tables.map((table) => table.slots)].map(bytesOf));
  }

  /** How many keys are held, duplicates included. */
  get count(): number {
    return this.size;
  }

  lookup(key: number): boolean {
    const fingerprint = fingerprintOf(key);
    for (let i = 0; i < this.tables.length; i++) if (this.tables[i]!.has(key, fingerprint)) return true;
    return false;
  }

  /** False if the filter is full, and then it is as it was. */
  insert(key: number): boolean {
    const last = this.tables.at(-1)!;
    const inserted =
      this.tables.some((table) => table.insert(key, table === last ? this.maxKicks : 0)) || this.grow(key);
    if (inserted) this.size++;
    return inserted;
  }

  /** Inserts a key unless it seems to be there already. False if nothing was inserted. */
  insertUnique(key: number): boolean {
    return !this.lookup(key) && this.insert(key);
  }

  delete(key: number): boolean {
    const fingerprint = fingerprintOf(key);
    // Largest first: keys that look alike there also do in each smaller table, whose size divides its own.
    for (const table of this.tables.toReversed()) {
      const slot = table.slotFor(key, fingerprint, fingerprint);
      if (slot < 0) continue;
      table.slots[slot] = 0;
      this.size--;
      return true;
    }
    return false;
  }

  reset(): void {
    this.tables.length = 1;
    this.tables[0]!.slots.fill(0);
    this.size = 0;
  }

  private grow(key: number): boolean {
    const last = this.tables.at(-1)!;
    // One key repeated fills its two buckets in a table of any size; that must not double the memory each time.
    const slots = this.tables.reduce((sum, table) => sum + table.slots.length, 0);
    if (this.expansion === 0 || this.tables.length === MAX_TABLES || (slots > 1024 && this.size < slots / 64))
      return false;
    const table = new Table(new Uint16Array(last.slots.length * this.expansion));
    this.tables.push(table);
    return table.insert(key, 0);
  }
}
