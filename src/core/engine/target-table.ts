import * as v from 'valibot';
import { ensure } from '../collections.js';
import { CuckooFilter } from '../filters/cuckoo.js';
import { hashFinish } from '../filters/hash.js';
import type { Ruleset } from '../rulesets/ruleset.js';
import { targetKind } from '../rulesets/targets.js';
import { Count } from '../schema.js';
import { EXACT, HashIndex, type IndexEntry, LEFT, RIGHT, withStar } from './hash-index.js';
import { ComplexTargets } from '../rulesets/complex-targets.js';
import { Labels, STAR_LABEL, withLabel } from '../rulesets/labels.js';
import { storeSymbols, SymbolTable } from './symbols.js';
import { type Hit, hitOf, NO_HITS, shortcutsOf } from './shortcut.js';
import { hasHint, writeHints } from './wildcard-hints.js';

export const TargetMeta = v.object({
  symbols: v.string(),
  /** Complex wildcards, and targets whose hash an earlier target has, each with a hit. */
  forward: v.array(v.tuple([v.pipe(v.string(), v.regex(/^[\w.*:[\]-]{1,253}$/)), Count])),
});
type TargetMeta = v.InferOutput<typeof TargetMeta>;

export function buildFilter(hashes: readonly number[]): CuckooFilter {
  for (let capacity = hashes.length; ; capacity = Math.ceil(capacity * 1.05) + 4) {
    const filter = CuckooFilter.create({ capacity });
    if (hashes.every((hash) => filter.insert(hash))) return filter;
  }
}

function before(first: readonly Hit[] | undefined, rest: readonly Hit[]): readonly Hit[] {
  return !first ? rest : rest === NO_HITS ? first : [...first, ...rest];
}

/** From a host to its candidate rulesets: the cuckoo filter, then the hash index, then the forward table. */
export class TargetTable {
  static readonly SECTIONS = 5;

  private readonly hints: Uint8Array;
  private readonly filter: CuckooFilter;
  private readonly index: HashIndex;
  private readonly collisions = new Map<number, TargetMeta['forward']>();
  private readonly complex = new ComplexTargets<Hit>();

  constructor(
    [hints, filter, ...index]: Uint8Array[],
    private readonly meta: TargetMeta,
  ) {
    this.hints = hints!;
    this.filter = CuckooFilter.decode(filter!);
    this.index = new HashIndex(index, new SymbolTable(meta.symbols));
    const labels = new Labels();
    for (const [target, hit] of meta.forward) {
      if (targetKind(target) === 'complex') this.complex.add(target, hit);
      else ensure(this.collisions, labels.hashOf(target), () => []).push([target, hit]);
    }
  }

  static write(rulesets: readonly Ruleset[]): { sections: Uint8Array[]; meta: TargetMeta } {
    const labels = new Labels();
    const owners = new Map<number, string>();
    const entries: IndexEntry[] = [];
    const forward: TargetMeta['forward'] = [];
    const hinted: number[] = [];
    rulesets.forEach((ruleset, id) => {
      const shortcuts = shortcutsOf(ruleset);
      ruleset.targets.forEach((target, i) => {
        const [hash, hit] = [labels.hashOf(target), hitOf(id, shortcuts[i]!)];
        const isIndexed = targetKind(target) !== 'complex' && ensure(owners, hash, () => target) === target;
        if (target.includes('*') && target !== '*') hinted.push(labels.hashes[target.split('.').length - 2]!);
        if (isIndexed) entries.push({ target, hash, hit });
        else forward.push([target, hit]);
      });
    });
    const { sections, symbols } = HashIndex.write(
      entries,
      rulesets.map(({ targets }) => targets),
    );
    return {
      sections: [writeHints(hinted), buildFilter([...owners.keys()]).encode(), ...sections],
      meta: { symbols: storeSymbols(symbols), forward },
    };
  }

  /** The hits for a host, in order. */
  find(host: Labels): readonly Hit[] {
    const { count } = host;
    const mayMatch = count === 1 || hasHint(this.hints, host.hashes[count - 2]!);
    const wider = mayMatch ? this.findWildcards(host) : NO_HITS;
    const found = before(this.probe(host.hash(), EXACT, host.text, host.start, host.end), wider);
    return this.complex.size === 0 ? found : before(this.complex.find(host), found);
  }

  *entries(): Iterable<readonly [target: string, hit: Hit]> {
    yield* this.index.entries();
    yield* this.meta.forward;
  }

  private findWildcards({ text, starts, hashes, count, end }: Labels): readonly Hit[] {
    const last = count - 1;
    let found = NO_HITS;
    let suffix = withLabel(0, hashes[last]!);
    let starred = withLabel(0, STAR_LABEL);
    for (let i = last - 1; i >= 0; i--) {
      suffix = withLabel(suffix, hashes[i]!);
      starred = withLabel(starred, hashes[i]!);
      if (i === 0) break;
      found = before(this.probe(hashFinish(withLabel(suffix, STAR_LABEL)), LEFT, text, starts[i]! - 1, end), found);
    }
    return before(this.probe(hashFinish(starred), RIGHT, text, starts[0]!, starts[last]!), found);
  }

  private probe(hash: number, kind: number, text: string, start: number, end: number): Hit[] | undefined {
    if (!this.filter.lookup(hash)) return undefined;
    return this.index.find(hash, kind, text, start, end) ?? this.findCollided(hash, kind, text, start, end);
  }

  private findCollided(hash: number, kind: number, text: string, start: number, end: number): Hit[] | undefined {
    const isWanted = (target: string): boolean => target === withStar(text.slice(start, end), kind);
    return this.collisions.get(hash)?.flatMap(([target, hit]) => (isWanted(target) ? hit : []));
  }
}
