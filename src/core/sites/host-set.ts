import { bytesOf, concatBytes, wordsOf } from '../bytes.js';
import { codeAt } from '../chars.js';
import { HASH_SEED, hashFinish, hashStep } from '../filters/hash.js';
import type { Labels } from '../rulesets/labels.js';

const END = 0x0a;

/** `Labels` gives the same, from the one pass in which it reads a host. */
function hashOf(name: string): number {
  let state = HASH_SEED;
  for (let i = 0; i < name.length; i++) state = hashStep(state, codeAt(name, i));
  return hashFinish(state);
}

/*
 * Some hosts, held exactly and read where they lie: a hash table with linear probing, and then the names.
 *
 *   4 | 0 7 0 1 | a.org⏎b.org⏎       The number of slots, and each slot's place in the names, counted from 1.
 */
export class HostSet {
  private readonly slots: Int32Array;
  private readonly names: Uint8Array;

  /** Empty bytes are an empty set. */
  constructor(readonly bytes: Uint8Array) {
    const words = wordsOf(bytes);
    this.slots = words.subarray(1, 1 + Math.max(0, words[0] ?? 0));
    this.names = bytes.subarray(4 + this.slots.byteLength);
  }

  static encode(hosts: readonly string[]): Uint8Array {
    const size = 2 ** Math.ceil(Math.log2(2 * hosts.length + 1));
    const words = new Int32Array(1 + size).fill(size, 0, 1);
    let place = 1;
    for (const host of hosts) {
      let slot = hashOf(host) & (size - 1);
      while (words[1 + slot] !== 0) slot = (slot + 1) & (size - 1);
      words[1 + slot] = place;
      place += host.length + 1;
    }
    return concatBytes([bytesOf(words), new TextEncoder().encode(hosts.map((host) => `${host}\n`).join(''))]);
  }

  has({ text, start, end, textHash }: Labels): boolean {
    return this.holds(text, start, end, hashFinish(textHash));
  }

  hasLastLabel({ text, starts, hashes, count, end }: Labels): boolean {
    return this.holds(text, starts[count - 1]!, end, hashFinish(hashes[count - 1]!));
  }

  hosts(): string[] {
    return new TextDecoder().decode(this.names).split('\n').slice(0, -1);
  }

  /** For the name that `text` spells from `start` to `end`. */
  private holds(text: string, start: number, end: number, hash: number): boolean {
    const { slots, names } = this;
    for (let probes = 0; probes < slots.length; probes++) {
      const first = slots[(hash + probes) & (slots.length - 1)]! - 1;
      if (first < 0) return false;
      let same = 0;
      while (start + same < end && names[first + same] === codeAt(text, start + same)) same++;
      if (start + same === end && names[first + same] === END) return true;
    }
    return false;
  }
}
