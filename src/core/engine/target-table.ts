import * as v from 'valibot';
import { ensure, unique } from '../collections.js';
import { CuckooFilter } from '../filters/cuckoo.js';
import { hashFinish } from '../filters/hash.js';
import type { Ruleset } from '../rulesets/ruleset.js';
import { labelPattern, targetKind } from '../rulesets/targets.js';
import { Count } from '../schema.js';
import { EXACT, HashIndex, type IndexEntry, LEFT, RIGHT, withStar } from './hash-index.js';
import { Labels, MAX_LABELS, STAR_LABEL, withLabel } from './labels.js';
import { storeSymbols, SymbolTable } from './symbols.js';
import { type Hit, hitOf, rulesetIn, verdictsOf } from './verdict.js';
import { hasHint, writeHints } from './wildcard-hints.js';

export const TargetMeta = v.object({
  symbols: v.string(),
  /** Complex wildcards, and targets whose hash an earlier target has, each with a hit. */
  forward: v.array(v.tuple([v.pipe(v.string(), v.regex(/^[\w.*:[\]-]{1,253}$/)), Count])),
});
type TargetMeta = v.InferOutput<typeof TargetMeta>;

const NONE: readonly Hit[] = [];

export function buildFilter(hashes: readonly number[]): CuckooFilter {
  for (let capacity = hashes.length; ; capacity = Math.ceil(capacity * 1.05) + 4) {
    const filter = CuckooFilter.create({ capacity });
    if (hashes.every((hash) => filter.insert(hash))) return filter;
  }
}

function before(first: readonly Hit[] | undefined, rest: readonly Hit[]): readonly Hit[] {
  return !first ? rest : rest === NONE ? first : [...first, ...rest];
}

/** From a host to its candidate rulesets: the cuckoo filter, then the hash index, then the forward table. */
export class TargetTable {
  static readonly SECTIONS = 5;
  private readonly labels = new Labels();
  private readonly hints: Uint8Array;
  private readonly filter: CuckooFilter;
  private readonly index: HashIndex;
  private readonly collisions = new Map<number, TargetMeta['forward']>();
  private readonly complex: { pattern: RegExp; hit: Hit }[] = [];

  constructor(
    [hints, filter, ...index]: Uint8Array[],
    private readonly meta: TargetMeta,
  ) {
    this.hints = hints!;
    this.filter = CuckooFilter.decode(filter!);
    this.index = new HashIndex(index, new SymbolTable(meta.symbols));
    for (const [target, hit] of meta.forward) {
      if (targetKind(target) === 'complex') this.complex.push({ pattern: labelPattern(target), hit });
      else ensure(this.collisions, this.labels.hashOf(target), () => []).push([target, hit]);
    }
  }

  static write(rulesets: readonly Ruleset[]): { sections: Uint8Array[]; meta: TargetMeta } {
    const labels = new Labels();
    const owners = new Map<number, string>();
    const entries: IndexEntry[] = [];
    const forward: TargetMeta['forward'] = [];
    const hinted: number[] = [];
    rulesets.forEach((ruleset, id) => {
      const verdicts = verdictsOf(ruleset);
      ruleset.targets.forEach((target, i) => {
        const [hash, hit] = [labels.hashOf(target), hitOf(id, verdicts[i]!)];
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

  /** Every ruleset that targets a canonical host, in the order in which they are tried. */
  rulesetsFor(host: string): number[] {
    // Only the end of a longer host can match.
    const tail = host.length < MAX_LABELS ? host : host.split('.').slice(-MAX_LABELS).join('.');
    return unique(this.find(`${tail}/`, 0, true)?.map(rulesetIn) ?? []);
  }

  /**
   * The hits for the host that `text` has from `start` to a slash, in order. Unless the host is
   * `trusted`, this gives undefined if `URL` might change it, and may leave out hits that pass.
   */
  find(text: string, start: number, trusted: boolean): readonly Hit[] | undefined {
    const { starts, hashes } = this.labels;
    const last = this.labels.read(text, start, trusted) - 1;
    if (last < 0) return undefined;
    const end = starts[last + 1]! - 1;
    let whole = 0;
    for (let i = last; i >= 0; i--) whole = withLabel(whole, hashes[i]!);
    let found = last === 0 || hasHint(this.hints, hashes[last - 1]!) ? this.findWildcards(text, last, trusted) : NONE;
    found = before(this.probe(whole, EXACT, text, start, end, trusted), found);
    return this.complex.length === 0 ? found : before(this.findComplex(text.slice(start, end)), found);
  }

  *entries(): Iterable<readonly [target: string, hit: Hit]> {
    yield* this.index.entries();
    yield* this.meta.forward;
  }

  /** For the host in `labels`, whose last label has the number `last`. */
  private findWildcards(text: string, last: number, all: boolean): readonly Hit[] {
    const { starts, hashes } = this.labels;
    const end = starts[last + 1]! - 1;
    let found = NONE;
    let suffix = withLabel(0, hashes[last]!);
    let starred = withLabel(0, STAR_LABEL);
    for (let i = last - 1; i >= 0; i--) {
      suffix = withLabel(suffix, hashes[i]!);
      starred = withLabel(starred, hashes[i]!);
      if (i > 0) found = before(this.probe(withLabel(suffix, STAR_LABEL), LEFT, text, starts[i]! - 1, end, all), found);
    }
    return before(this.probe(starred, RIGHT, text, starts[0]!, starts[last]!, all), found);
  }

  private probe(
    state: number,
    kind: number,
    text: string,
    start: number,
    end: number,
    all: boolean,
  ): Hit[] | undefined {
    const hash = hashFinish(state);
    if (!this.filter.lookup(hash)) return undefined;
    return this.index.find(hash, kind, text, start, end, all) ?? this.findCollided(hash, kind, text, start, end);
  }

  private findCollided(hash: number, kind: number, text: string, start: number, end: number): Hit[] | undefined {
    const isWanted = (target: string): boolean => target === withStar(text.slice(start, end), kind);
    return this.collisions.get(hash)?.flatMap(([target, hit]) => (isWanted(target) ? hit : []));
  }

  private findComplex(host: string): Hit[] | undefined {
    let found: Hit[] | undefined;
    for (const { pattern, hit } of this.complex) if (pattern.test(host)) (found ??= []).push(hit);
    return found;
  }
}
