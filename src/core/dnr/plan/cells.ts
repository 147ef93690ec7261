import { groupBy } from '../../collections.js';
import { isWithinAny, selfAndParents } from '../../host.js';
import { isLocalHost, LOCAL_DOMAINS } from '../../policy/local-hosts.js';
import {
  isSwitched,
  type Layer,
  mayLeaveSite,
  PACKAGED_LAYER,
  sourceKindOf,
  type Switches,
  whyOff,
} from '../../policy/layers.js';
import { isSimple, SIMPLE_RULE, type Ruleset } from '../../rulesets/ruleset.js';
import { sampleHost, simpleTargetsFor, targetKind, TargetMap } from '../../rulesets/targets.js';
import { inSourceOrder, type SourceKind } from '../../sources/order.js';
import type { Entry, Plan } from './ordered-plan.js';
import { type Active, baseShape, isForWholeCell, Planner, upgradesAll } from './planner.js';
import { areDisjoint } from './shape-overlap.js';
import { type Mask, MIXED_CONTENT } from '../control/variants.js';

export type RulesetLayer = Omit<Layer, 'index'> & { rulesets: readonly Ruleset[] };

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
  /** Whether the level "Strict" spares its hosts. */
  mayStayPlain: boolean;
  hasPackagedRules: boolean;
  /** Whether what its rulesets leave alone is not tried either: it is withdrawn, or the user has switched one off. */
  isSpared: boolean;
  /** The first candidate's name, for the report. */
  by: string;
}

export interface Cells {
  cells: Cell[];
  /** Hosts that are upgraded as they are in every variant. They are most of all, and need no plan. */
  simpleHosts: string[];
}

export interface CellOptions {
  switches: Switches;
  mask: Mask;
  /** Plans only the cells in which the packaged rules with no switches would be wrong. */
  override: boolean;
  /** The site list, and those of its hosts that may lie under a wildcard of `shadowsSites`. */
  sites?: { has(host: string): boolean; hosts: Iterable<string> } | undefined;
  /** Sites that are exempt from the level "Strict". */
  exempt?: ReadonlySet<string>;
}

interface Candidate extends Active {
  on: boolean;
  onIfMixed: boolean;
  changed: boolean;
  kind: SourceKind;
  isSwitched?: boolean;
}

const ALWAYS = { on: true, onIfMixed: true };
const SITE_LIST: Candidate = {
  ...ALWAYS,
  kind: 'siteList',
  changed: false,
  ruleset: { name: '', rules: [SIMPLE_RULE], exclusions: [] },
};

function indexLayer(layer: RulesetLayer, { switches, mask }: CellOptions): TargetMap<Candidate> {
  const { id, rulesets, scope } = layer;
  const map = new TargetMap<Candidate>();
  for (const ruleset of rulesets) {
    const on = whyOff(id, ruleset, switches, false) === undefined;
    const onIfMixed = whyOff(id, ruleset, switches, true) === undefined;
    // Switches are compiled for one variant at a time.
    const switched = isSwitched(id, ruleset, switches, (mask & MIXED_CONTENT) !== 0);
    const facts = {
      on,
      onIfMixed,
      kind: sourceKindOf(layer),
      isSwitched: switched,
      changed: switched || id !== PACKAGED_LAYER,
    };
    if (onIfMixed || switched) map.add(ruleset.targets, { ...facts, ruleset, scope, trusted: mayLeaveSite(layer) });
  }
  return map;
}

/** The wildcards whose overriding rules can say "leave" or "ask the hook", and so would hide the site list's. */
export function shadowsSites(layers: readonly RulesetLayer[]): string[] {
  return layers.flatMap(({ id, scope, rulesets }) =>
    rulesets.flatMap((ruleset) => {
      const mayPass = id !== PACKAGED_LAYER && (Boolean(scope) || !isSimple(ruleset) || ruleset.platform !== undefined);
      return ruleset.targets.filter((target) => (mayPass ? target.includes('*') : targetKind(target) === 'complex'));
    }),
  );
}

/** Adds to a host's rulesets the other sources that Chrome's rules can follow: withdrawals and the site list. */
function withHostSources(
  host: string,
  all: Candidate[],
  layers: readonly RulesetLayer[],
  { sites }: CellOptions,
): Candidate[] {
  const ruleset = { name: '', rules: [], exclusions: [] };
  return inSourceOrder<Candidate>({
    ...Object.fromEntries(groupBy(all, ({ kind }) => kind)),
    withdrawals: layers.flatMap(({ withdrawn, scope }) =>
      withdrawn?.has(host) ? { ...ALWAYS, kind: 'withdrawals', changed: true, isLast: true, scope, ruleset } : [],
    ),
    siteList: sites?.has(host) && !all.some(({ isSwitched }) => isSwitched) ? [SITE_LIST] : [],
  });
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
export function planCells(layers: readonly RulesetLayer[], options: CellOptions): Cells {
  const { mask, override, sites, exempt = new Set<string>() } = options;
  const maps = layers.map((layer) => indexLayer(layer, options));
  const planner = new Planner();
  const targets = new Set<string>();
  for (const { rulesets, withdrawn = [] } of layers) {
    for (const ruleset of rulesets) for (const target of ruleset.targets) targets.add(target);
    for (const host of withdrawn) targets.add(host);
  }
  for (const host of crossings([...targets].filter((target) => target.includes('*')))) targets.add(host);
  const cells: Cell[] = [];
  const simpleHosts: string[] = [];
  const underWildcard = new Set<string>();

  const addCell = (target: string, candidates: Candidate[], variants: Mask, isSpared = false): void => {
    // A complex wildcard outranks others that overlap it, so with all its rulesets off it must say nothing.
    if (variants === 0 || (candidates.length === 0 && targetKind(target) === 'complex')) return;
    if (variants === mask && upgradesAll(candidates) && !target.includes('*')) return void simpleHosts.push(target);
    const { plan, namedHosts } = planner.plan(target, candidates);
    if (targetKind(target) === 'left') {
      const bare = target.slice(2);
      if (plan.some((one) => mayMatchBareHost(one, bare))) namedHosts.push(bare);
      for (const host of namedHosts) underWildcard.add(host);
    }
    const uniform = candidates.length === 0 || (upgradesAll(candidates) && targetKind(target) !== 'complex');
    const shadows = override || underWildcard.has(target) || (!uniform && liesUnderWildcard(target, maps));
    const mayStayPlain = isLocalHost(sampleHost(target)) || isWithinAny(target, exempt);
    const hasPackagedRules = candidates.some(({ kind }) => kind === 'packagedRules');
    cells.push({
      target,
      mask: variants,
      plan,
      uniform,
      shadows,
      mayStayPlain,
      hasPackagedRules,
      isSpared,
      by: candidates[0]?.ruleset.name ?? '',
    });
  };

  const visit = (target: string): void => {
    const ruled = candidatesFor(target, maps);
    const all = override && !target.includes('*') ? withHostSources(target, ruled, layers, options) : ruled;
    const wanted =
      (all.length > 0 && isWithinAny(target, exempt)) ||
      all.some(({ changed }) => changed || !override) ||
      underWildcard.has(target) ||
      (all.length > 0 && targetKind(target) === 'complex');
    if (!wanted) return;
    // Packaged rules for single hosts may rest on a complex wildcard that is now switched off. Its hook replaces them.
    if (targetKind(target) === 'complex' && override && all.some(({ changed }) => changed))
      return addCell(target, all, mask);
    const on = all.filter((candidate) => candidate.on);
    const onIfMixed = all.filter((candidate) => candidate.onIfMixed);
    const isSpared = all.some((one) => (one.isSwitched && !one.on) || (one.kind === 'withdrawals' && !one.scope));
    if (on.length === onIfMixed.length) return addCell(target, on, mask, isSpared);
    addCell(target, on, mask & ~MIXED_CONTENT, isSpared);
    addCell(target, onIfMixed, mask & MIXED_CONTENT, isSpared);
  };

  // Wildcards go first, for they name more hosts. `*.org` matches nothing.
  for (const target of targets) if (target.includes('*') && !/^\*\.[^.*]+$/.test(target)) visit(target);
  if (sites) {
    const shadowing = new TargetMap<true>();
    shadowing.add(shadowsSites(layers), true);
    for (const host of sites.hosts)
      if (shadowing.find(host, simpleTargetsFor(host)).length > 0) underWildcard.add(host);
  }
  for (const host of underWildcard) targets.add(host);
  for (const target of targets) if (!target.includes('*')) visit(target);
  return { cells, simpleHosts };
}
