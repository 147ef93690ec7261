import { ensure } from '../collections.js';
import type { Ruleset } from './ruleset.js';
import { simpleTargetsFor, targetKind, TargetMap } from './targets.js';

/** For each target of `lower`, copies of the wildcard rulesets of `upper` that cover it, in the order in which they are tried. */
function copiesFor(lower: Ruleset[], upper: Ruleset[]): Ruleset[] {
  const wildcards = new TargetMap<Ruleset>();
  for (const ruleset of upper)
    wildcards.add(
      ruleset.targets.filter((target) => target.includes('*')),
      ruleset,
    );
  if (wildcards.simple.size === 0) return [];
  const byRank: Map<Ruleset, string[]>[] = [];
  for (const target of new Set(lower.flatMap(({ targets }) => targets))) {
    const kind = targetKind(target);
    const wider = kind === 'exact' || kind === 'left' ? simpleTargetsFor(target).slice(kind === 'exact' ? 1 : 3) : [];
    for (const [rank, ruleset] of wildcards.find(undefined, wider).entries())
      ensure((byRank[rank] ??= new Map()), ruleset, () => []).push(target);
  }
  return byRank.flatMap((copies) => [...copies].map(([ruleset, targets]) => ({ ...ruleset, targets, tests: [] })));
}

/**
 * One list that answers as if the last source were asked first. In one list, the more exact target is tried first. So a
 * later source's `*.example.org` is repeated for an earlier one's `www.example.org`.
 */
export function joinSources(sources: Ruleset[][]): Ruleset[] {
  return sources.reduce((lower, upper) => [...upper, ...copiesFor(lower, upper), ...lower], []);
}
