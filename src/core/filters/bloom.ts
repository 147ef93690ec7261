import sipHash13 from '#siphash13';
import * as v from 'valibot';
import { UpshiftError } from '../errors.js';
import { LIMITS, tooLarge } from '../limits.js';
import { Count } from '../schema.js';

const U64 = v.pipe(v.string(), v.regex(/^\d{1,20}$/));
const SipKey = v.tuple([U64, U64]);

/** The field names are those of HTTPS Everywhere's metadata file. */
export const BloomShape = v.object({
  bitmap_bits: v.pipe(Count, v.minValue(1)),
  k_num: v.pipe(Count, v.minValue(1), v.maxValue(64)),
  sip_keys: v.tuple([SipKey, SipKey]),
});
export type BloomShape = v.InferOutput<typeof BloomShape>;

const WORD = 2 ** 32;

/** A 64-bit number in two halves, modulo `divisor`, in steps that a double holds exactly. */
function modulo(high: number, low: number, divisor: number): number {
  return ((((high % divisor) * 0x10000 + (low >>> 16)) % divisor) * 0x10000 + (low & 0xffff)) % divisor;
}

/** A set of hosts with no false negatives, bit for bit as HTTPS Everywhere's channels publish it. */
export class BloomFilter {
  private readonly keys: Uint32Array[];

  constructor(
    readonly shape: BloomShape,
    readonly bitmap: Uint8Array,
  ) {
    const expected = Math.ceil(shape.bitmap_bits / 8);
    if (bitmap.length !== expected) {
      throw new UpshiftError(`the Bloom list has ${bitmap.length} bytes, expected ${expected}`);
    }
    this.keys = shape.sip_keys.map((pair) => new Uint32Array(BigUint64Array.from(pair, BigInt).buffer));
  }

  /** An empty filter that will wrongly hold `errorRate` of all other hosts once `hosts` are in it. */
  static sized(hosts: number, errorRate: number, keys: BloomShape['sip_keys']): BloomFilter {
    // With few bits, the probes of different hosts coincide more often than the formula assumes.
    const bytes = Math.max(8192, Math.ceil((hosts * -Math.log(errorRate)) / Math.LN2 ** 2 / 8));
    if (bytes > LIMITS.fileBytes) throw tooLarge('the Bloom list', LIMITS.fileBytes);
    const shape = { bitmap_bits: 8 * bytes, k_num: Math.ceil(-Math.log2(errorRate)), sip_keys: keys };
    return new BloomFilter(shape, new Uint8Array(bytes));
  }

  add(host: string): void {
    for (const bit of this.probes(host)) this.bitmap[bit >>> 3]! |= 0x80 >> (bit & 7);
  }

  has(host: string): boolean {
    return this.probes(host).every((bit) => this.bitmap[bit >>> 3]! & (0x80 >> (bit & 7)));
  }

  private probes(host: string): number[] {
    // A canonical host is ASCII. The last byte is the one that Rust appends when it hashes a string.
    const message = new Uint8Array(host.length + 1).fill(0xff);
    for (let i = 0; i < host.length; i++) message[i] = host.charCodeAt(i);
    const first = sipHash13.hash(this.keys[0]!, message);
    const second = sipHash13.hash(this.keys[1]!, message);
    const { bitmap_bits: bits, k_num: count } = this.shape;
    const probes = [modulo(first.h, first.l, bits), modulo(second.h, second.l, bits)].slice(0, count);
    for (let i = 2; i < count; i++) {
      const sum = first.l + i * second.l;
      const high = (first.h + i * second.h + Math.floor(sum / WORD)) % WORD;
      const low = sum % WORD;
      // The sum is taken modulo 2^64 - 59 first.
      probes.push(high === WORD - 1 && low >= WORD - 59 ? (low - (WORD - 59)) % bits : modulo(high, low, bits));
    }
    return probes;
  }
}
