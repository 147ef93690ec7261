import { groupBy } from '../../collections.js';
import { selfAndParents } from '../../host.js';
import { LOCAL_DOMAINS } from '../../policy/exemptions.js';
import { PACKAGED_LAYER, type Switches, switchKey, whyOff } from '../../policy/layers.js';
import type { Ruleset } from '../../rulesets/ruleset.js';
import { sampleHost, simpleTargetsFor, targetKind, TargetMap } from '../../rulesets/targets.js';
import type { Entry, Plan } from './ordered-plan.js';
import { type Active, baseShape, isForWholeCell, Planner, upgradesAll } from './planner.js';
import { areDisjoint } from './shape-overlap.js';

import { type Mask, MIXED_CONTENT } from '../control/variants.js';

export interface RulesetLayer {
  id: string;
  rulesets: readonly Ruleset[];
  scope?: string | undefined;
}

/*
 * The hosts of one target, less those of any more specific cell. All of them have the same
 * candidate rulesets, so one plan serves them. `*.example.org` and `www.example.org` are two cells.
 */
export interface Cell {
  target: string;
  /** The variants that this plan is for. */
  mask: Mask;
  plan: Plan;
  /** Whether the plan also holds for URLs with a port, credentials or a trailing dot. */
  uniform: boolean;
  /** Whether rules of lower priority match some of its URLs, so that "leave" must be said. */
  shadows: boolean;
  /** The first candidate's name, for the report. */
  by: string;
}

export interface CellOptions {
  switches: Switches;
  mask: Mask;
  /** Plans only the cells in which the packaged rules with no switches would be wrong. */
  override: boolean;
}

interface Candidate extends Active {
  on: boolean;
  onIfMixed: boolean;
  changed: boolean;
}

function indexLayer({ id, rulesets, scope }: RulesetLayer, switches: Switches): TargetMap<Candidate> {
  const map = new TargetMap<Candidate>();
  for (const ruleset of rulesets) {
    const on = whyOff(id, ruleset, switches, false) === undefined;
    const onIfMixed = whyOff(id, ruleset, switches, true) === undefined;
    const changed = id !== PACKAGED_LAYER || switchKey(id, ruleset.name) in switches;
    if (onIfMixed || (changed && id === PACKAGED_LAYER))
      map.add(ruleset.targets, { ruleset, layer: id, scope, on, onIfMixed, changed });
  }
  return map;
}

/** Hosts where `www.example.*` meets `*.example.org`, or becomes a local name: each is a cell of its own. */
function crossings(targets: readonly string[]): string[] {
  const lefts = targets.filter((target) => targetKind(target) === 'left');
  const byMiddle = groupBy(lefts, (target) => target.slice(2, target.lastIndexOf('.') + 1));
  return targets.flatMap((target) => {
    if (targetKind(target) !== 'right') return [];
    const head = target.slice(0, -1);
    const met = selfAndParents(head)
      .slice(1, -1)
      .flatMap((middle) => byMiddle.get(middle) ?? []);
    return [...met, ...LOCAL_DOMAINS].map((name) => head + name.slice(name.lastIndexOf('.') + 1));
  });
}

function candidatesFor(target: string, maps: readonly TargetMap<Candidate>[]): Candidate[] {
  const kind = targetKind(target);
  const simple =
    kind === 'exact' ? simpleTargetsFor(target) : kind === 'left' ? simpleTargetsFor(target).slice(2) : [target];
  const host = kind === 'exact' ? target : kind === 'complex' ? sampleHost(target) : undefined;
  return maps.length === 1 ? maps[0]!.find(host, simple) : maps.flatMap((map) => map.find(host, simple));
}

function liesUnderWildcard(target: string, maps: readonly TargetMap<Candidate>[]): boolean {
  const kind = targetKind(target);
  if (kind === 'right' || kind === 'complex') return kind === 'complex';
  const wider = simpleTargetsFor(target).slice(kind === 'exact' ? 1 : 3);
  return maps.some((map) => map.find(kind === 'exact' ? target : undefined, wider).length > 0);
}

/** DNR's domain condition for `*.example.org` also holds for `example.org`. Might this entry's rule too? */
function mayMatchBareHost(one: Entry, host: string): boolean {
  return !isForWholeCell(one, `*.${host}`) && !areDisjoint(one.shape, baseShape(host));
}

/** Splits all targeted hosts into cells, and plans each. */
export function planCells(layers: readonly RulesetLayer[], { switches, mask, override }: CellOptions): Cell[] {
  const maps = layers.map((layer) => indexLayer(layer, switches));
  const planner = new Planner();
  const targets = new Set(layers.flatMap((layer) => layer.rulesets.flatMap((ruleset) => ruleset.targets)));
  for (const host of crossings([...targets])) targets.add(host);
  const cells: Cell[] = [];
  const underWildcard = new Set<string>();

  const addCell = (target: string, candidates: Candidate[], variants: Mask): void => {
    // A complex wildcard outranks others that overlap it, so with all its rulesets off it must say nothing.
    if (variants === 0 || (candidates.length === 0 && targetKind(target) === 'complex')) return;
    const { plan, namedHosts } = planner.plan(target, candidates);
    if (targetKind(target) === 'left') {
      const bare = target.slice(2);
      if (plan.some((one) => mayMatchBareHost(one, bare))) namedHosts.push(bare);
      for (const host of namedHosts) underWildcard.add(host);
    }
    const uniform = candidates.length === 0 || (upgradesAll(candidates) && targetKind(target) !== 'complex');
    const shadows = override || underWildcard.has(target) || (!uniform && liesUnderWildcard(target, maps));
    cells.push({ target, mask: variants, plan, uniform, shadows, by: candidates[0]?.ruleset.name ?? '' });
  };

  const visit = (target: string): void => {
    const all = candidatesFor(target, maps);
    const wanted =
      all.some(({ changed }) => changed || !override) ||
      underWildcard.has(target) ||
      (all.length > 0 && targetKind(target) === 'complex');
    if (!wanted) return;
    // Packaged rules for single hosts may rest on a complex wildcard that is now switched off. Its hook replaces them.
    if (targetKind(target) === 'complex' && override && all.some(({ changed }) => changed))
      return addCell(target, all, mask);
    const on = all.filter((candidate) => candidate.on);
    const onIfMixed = all.filter((candidate) => candidate.onIfMixed);
    if (on.length === onIfMixed.length) return addCell(target, on, mask);
    addCell(target, on, mask & ~MIXED_CONTENT);
    addCell(target, onIfMixed, mask & MIXED_CONTENT);
  };

  // Wildcards go first, for they name more hosts. `*.org` matches nothing.
  for (const target of targets) if (target.includes('*') && !/^\*\.[^.*]+$/.test(target)) visit(target);
  for (const host of underWildcard) targets.add(host);
  for (const target of targets) if (!target.includes('*')) visit(target);
  return cells;
}
