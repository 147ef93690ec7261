import { codeAt } from '../chars.js';
import { HASH_SEED, hashFinish, hashStep } from '../filters/hash.js';

const DOT = 0x2e;
const SLASH = 0x2f;
const HYPHEN = 0x2d;

/** One more than the longest target can have. */
export const MAX_LABELS = 128;
export const STAR_LABEL = hashStep(HASH_SEED, 0x2a);

/** Characters that `URL` leaves alone anywhere in a host. */
const PLAIN = Uint8Array.from({ length: 128 }, (_, code) => Number(/[a-z0-9_]/.test(String.fromCharCode(code))));

/** Adds a label's hash to the hash of the labels on its right. */
export function withLabel(state: number, label: number): number {
  const mixed = Math.imul(state ^ label, 0x9e3779b1);
  return mixed ^ (mixed >>> 15);
}

/*
 * The labels of the host that was read last: where each starts, and its hash. Joining the hashes
 * of `a.example.org` from the right passes through that of `example.org`, which wildcards need.
 * One instance is filled again for each URL, so that a lookup allocates nothing.
 */
export class Labels {
  /** After the last start comes the position past the host's slash. */
  readonly starts = new Int32Array(MAX_LABELS + 1);
  readonly hashes = new Int32Array(MAX_LABELS);
  /** The text that holds the host, and the number of its labels. */
  text = '';
  count = 0;
  /** Of the host's whole text, dots included. Like those of the labels, it is not finished. */
  textHash = 0;

  get start(): number {
    return this.starts[0]!;
  }

  get end(): number {
    return this.starts[this.count]! - 1;
  }

  get host(): string {
    return this.text.slice(this.start, this.end);
  }

  /**
   * Reads the host from `start` to the next slash, and gives the number of its labels. Gives 0 if
   * there are too many, or, unless it is `trusted`, if `URL` might change or refuse it.
   */
  read(text: string, start: number, trusted: boolean): number {
    const { starts, hashes } = this;
    let count = 0;
    let hash = HASH_SEED;
    let textHash = HASH_SEED;
    starts[0] = start;
    for (let i = start, end = text.length; i < end; i++) {
      const code = codeAt(text, i);
      if (code > 127 || PLAIN[code] === 0) {
        if (code === DOT || code === SLASH) {
          const first = starts[count]!;
          if (count === MAX_LABELS || (first === i && !trusted)) return 0;
          hashes[count++] = hash;
          starts[count] = i + 1;
          // A last label that starts with a digit may make the host an IPv4 address.
          if (code === SLASH) {
            this.text = text;
            this.textHash = textHash;
            return (this.count = trusted || codeAt(text, first) >= 0x61 ? count : 0);
          }
          hash = HASH_SEED;
          textHash = hashStep(textHash, code);
          continue;
        }
        // Two hyphens may be punycode, which only `URL` can check.
        if (!trusted && (code !== HYPHEN || codeAt(text, i - 1) === HYPHEN)) return 0;
      }
      hash = hashStep(hash, code);
      textHash = hashStep(textHash, code);
    }
    return 0;
  }

  /** Reads a canonical host or a target. Of one with too many labels only the end is kept, as only that can match. */
  readHost(host: string): this {
    const tail = host.length < MAX_LABELS ? host : host.split('.').slice(-MAX_LABELS).join('.');
    this.read(`${tail}/`, 0, true);
    return this;
  }

  /** The hash of the whole host, as the filter and the index know it. */
  hash(): number {
    let state = 0;
    for (let i = this.count - 1; i >= 0; i--) state = withLabel(state, this.hashes[i]!);
    return hashFinish(state);
  }

  hashOf(target: string): number {
    return this.readHost(target).hash();
  }
}
