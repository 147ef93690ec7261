import * as v from 'valibot';
import { ensure } from '../collections.js';
import { CuckooFilter } from '../filters/cuckoo.js';
import { HASH_SEED, hashFinish, hashStep, hashText } from '../filters/hash.js';
import { labelPattern, targetKind } from '../rulesets/targets.js';
import { Count } from '../schema.js';
import { EXACT, HashIndex, type IndexEntry, LEFT, RIGHT, withStar } from './hash-index.js';
import { SymbolTable } from './symbols.js';

export const TargetMeta = v.object({
  symbols: v.array(v.string()),
  /** Complex wildcards, and targets whose hash an earlier target has, each with a ruleset. */
  forward: v.array(v.tuple([v.pipe(v.string(), v.regex(/^[\w.*:[\]-]{1,253}$/)), Count])),
});
type TargetMeta = v.InferOutput<typeof TargetMeta>;

const DOT = 0x2e;
const HYPHEN = 0x2d;
const STAR = 0x2a;
const NONE: readonly number[] = [];

/** Characters that `URL` leaves alone in a host. */
const PLAIN_HOST_CHAR = Uint8Array.from({ length: 128 }, (_, code) =>
  Number(/[a-z0-9_-]/.test(String.fromCharCode(code))),
);

function buildFilter(hashes: readonly number[]): CuckooFilter {
  for (let capacity = hashes.length; ; capacity = Math.ceil(capacity * 1.05) + 4) {
    const filter = CuckooFilter.create({ capacity });
    if (hashes.every((hash) => filter.insert(hash))) return filter;
  }
}

function before(first: readonly number[] | undefined, rest: readonly number[]): readonly number[] {
  return !first ? rest : rest === NONE ? first : [...first, ...rest.filter((id) => !first.includes(id))];
}

/** From a host to its candidate rulesets: the cuckoo filter, then the hash index, then the forward table. */
export class TargetTable {
  static readonly SECTIONS = 4;
  private readonly filter: CuckooFilter;
  private readonly index: HashIndex;
  private readonly collisions = new Map<string, number[]>();
  private readonly complex: { pattern: RegExp; ruleset: number }[] = [];

  constructor(
    [filter, ...index]: Uint8Array[],
    private readonly meta: TargetMeta,
  ) {
    this.filter = CuckooFilter.decode(filter!);
    this.index = new HashIndex(index, new SymbolTable(meta.symbols));
    for (const [target, ruleset] of meta.forward) {
      if (targetKind(target) === 'complex') this.complex.push({ pattern: labelPattern(target), ruleset });
      else ensure(this.collisions, target, () => []).push(ruleset);
    }
  }

  /** `targets` holds the targets of each ruleset. */
  static write(targets: readonly string[][]): { sections: Uint8Array[]; meta: TargetMeta } {
    const owners = new Map<number, string>();
    const entries: IndexEntry[] = [];
    const forward: TargetMeta['forward'] = [];
    targets.forEach((ofRuleset, ruleset) => {
      for (const target of ofRuleset) {
        const hash = hashText(target);
        if (targetKind(target) === 'complex' || ensure(owners, hash, () => target) !== target)
          forward.push([target, ruleset]);
        else entries.push({ target, hash, ruleset });
      }
    });
    const { sections, symbols } = HashIndex.write(entries, targets);
    return { sections: [buildFilter([...owners.keys()]).encode(), ...sections], meta: { symbols, forward } };
  }

  /**
   * The rulesets for the host in `text` from `start` to `end`, in the order in which they are tried.
   * One pass hashes all its targets, and allocates nothing unless the filter has one of them.
   * Unless the host is `trusted`, gives undefined if `URL` might change or refuse it.
   */
  find(text: string, start: number, end: number, trusted: boolean): readonly number[] | undefined {
    let found = NONE;
    let whole = HASH_SEED;
    let starred = hashStep(HASH_SEED, STAR);
    let lastLabel = start;
    let previous = DOT;
    for (let i = end - 1; i >= start; i--) {
      const code = text.charCodeAt(i);
      whole = hashStep(whole, code);
      starred = hashStep(starred, code);
      if (code === DOT) {
        if (previous === DOT && !trusted) return undefined;
        if (lastLabel === start) {
          lastLabel = i + 1;
          starred = hashStep(hashStep(HASH_SEED, STAR), DOT);
        } else {
          found = before(this.probe(hashStep(whole, STAR), LEFT, text, i, end), found);
        }
      } else if (!trusted && (code > 127 || PLAIN_HOST_CHAR[code] === 0 || (code === HYPHEN && previous === HYPHEN))) {
        // Two hyphens may be punycode, which only `URL` can check.
        return undefined;
      }
      previous = code;
    }
    // A last label that starts with a digit may make the host an IPv4 address.
    if (!trusted && (previous === DOT || text.charCodeAt(lastLabel) < 0x61)) return undefined;
    if (lastLabel === start) starred = hashStep(HASH_SEED, STAR);
    found = before(this.probe(starred, RIGHT, text, start, lastLabel), found);
    found = before(this.probe(whole, EXACT, text, start, end), found);
    return this.complex.length === 0 ? found : before(this.findComplex(text.slice(start, end)), found);
  }

  *entries(): Iterable<readonly [target: string, ruleset: number]> {
    yield* this.index.entries();
    yield* this.meta.forward;
  }

  private probe(state: number, kind: number, text: string, start: number, end: number): number[] | undefined {
    const hash = hashFinish(state);
    if (!this.filter.lookup(hash)) return undefined;
    return this.index.find(hash, kind, text, start, end) ?? this.collisions.get(withStar(text.slice(start, end), kind));
  }

  private findComplex(host: string): number[] | undefined {
    let found: number[] | undefined;
    for (const { pattern, ruleset } of this.complex) {
      if (found?.at(-1) !== ruleset && pattern.test(host)) (found ??= []).push(ruleset);
    }
    return found;
  }
}
