import { codeAt } from '../chars.js';
import { homeBucket, otherBucket, Table } from '../filters/cuckoo.js';
import { HASH_SEED, hashFinish, hashStep } from '../filters/hash.js';

const WORDS = 3;
const LOAD = 0.95;
const MAX_KICKS = 2000;
const FINGERPRINT = 0xffffff;

/*
 * A cuckoo filter with 24-bit fingerprints. Two separate hashes of the host give the bucket and the
 * fingerprint; one of 32 bits would itself collide too often. A bucket is three words: each has a
 * fingerprint in its low three bytes, and their top bytes together are the fourth.
 */
export class HostFilter {
  private readonly buckets: number;
  private key = 0;
  private fingerprint = 0;

  constructor(
    readonly words: Int32Array,
    readonly seed: number,
  ) {
    this.buckets = Math.floor(words.length / WORDS);
  }

  /** Holds all of `hosts` and none of `others`: where chance would have it otherwise, another seed is tried. */
  static of(hosts: readonly string[], others: readonly string[]): HostFilter {
    for (let seed = 0, buckets = Math.ceil(hosts.length / LOAD / 4) + 1; ; seed++) {
      const filter = new HostFilter(new Int32Array(WORDS * buckets), seed);
      if (!filter.fill(hosts)) buckets = Math.ceil(buckets * 1.01);
      // Among very many others, some are bound to look listed under every seed.
      else if (seed >= 8 || !others.some((host) => filter.has(host, 0, host.length))) return filter;
    }
  }

  /** For the host that `text` spells from `start` to `end`. */
  has(text: string, start: number, end: number): boolean {
    this.hash(text, start, end);
    const { fingerprint, buckets } = this;
    const home = homeBucket(this.key, buckets);
    // Both buckets are always read, so that the processor fetches them side by side.
    return (this.countIn(home, fingerprint) | this.countIn(otherBucket(home, fingerprint, buckets), fingerprint)) !== 0;
  }

  private countIn(bucket: number, fingerprint: number): number {
    const { words } = this;
    const a = words[WORDS * bucket]!;
    const b = words[WORDS * bucket + 1]!;
    const c = words[WORDS * bucket + 2]!;
    const fourth = (a >>> 24) | ((b >>> 24) << 8) | ((c >>> 24) << 16);
    return (
      +((a & FINGERPRINT) === fingerprint) |
      +((b & FINGERPRINT) === fingerprint) |
      +((c & FINGERPRINT) === fingerprint) |
      +(fourth === fingerprint)
    );
  }

  private hash(text: string, start: number, end: number): void {
    let first = HASH_SEED ^ this.seed;
    let second = this.seed;
    for (let i = start; i < end; i++) {
      const code = codeAt(text, i);
      first = hashStep(first, code);
      second = Math.imul(((second << 13) | (second >>> 19)) + code, 0x9e3779b1);
    }
    this.key = hashFinish(first);
    this.fingerprint = hashFinish(second) >>> 8 || 1;
  }

  private fill(hosts: readonly string[]): boolean {
    const table = new Table(new Int32Array(4 * this.buckets));
    for (const host of hosts) {
      this.hash(host, 0, host.length);
      if (!table.insert(this.key, MAX_KICKS, this.fingerprint)) return false;
    }
    for (let bucket = 0; bucket < this.buckets; bucket++) {
      const fourth = table.slots[4 * bucket + 3]!;
      for (let i = 0; i < WORDS; i++)
        this.words[WORDS * bucket + i] = table.slots[4 * bucket + i]! | ((fourth >>> (8 * i)) << 24);
    }
    return true;
  }
}
