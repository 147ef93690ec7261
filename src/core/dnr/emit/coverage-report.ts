import { groupBy, unique } from '../../collections.js';
import type { Cell } from '../plan/cells.js';
import type { Compiled } from './fit-budget.js';
import type { Gap } from './draft-rules.js';
import { type Budget, isHookRule, usageOf } from '../rule.js';
import { DEFAULT_VARIANT, maskOf, type Variant, VARIANTS } from '../control/variants.js';

export interface HookedRuleset {
  name: string;
  reasons: string[];
  targets: string[];
  /** False if it needs the hook only with cross-site or mixed-content rules on, or in HTTPS-only mode. */
  byDefault: boolean;
}

type HostStep = 'plain' | 'hostSwap' | 'pathDependent' | 'wildcardPattern' | 'hook' | 'unchanged';

export interface DnrReport {
  /** How each host or wildcard is served with the default settings. */
  hosts: Record<HostStep, number>;
  limits: Budget;
  usage: (Variant & { static: Budget; hookRules: number; hookedRulesets: number })[];
  hooked: HookedRuleset[];
}

function stepOf({ target, plan }: Cell, hooked: ReadonlySet<string>): HostStep {
  if (hooked.has(target)) return 'hook';
  if (plan.every(({ action }) => action.kind === 'leave' || ('crossSite' in action && action.crossSite)))
    return 'unchanged';
  const only = plan.length === 1 ? plan[0]!.action.kind : undefined;
  if (only === 'upgrade') return 'plain';
  if (target.includes('*')) return 'wildcardPattern';
  return only === 'transform' ? 'hostSwap' : 'pathDependent';
}

function hookedRulesets(gaps: readonly Gap[]): HookedRuleset[] {
  const hooked = [...groupBy(gaps, (gap) => gap.ruleset)].map(([name, own]) => ({
    name,
    reasons: unique(own.map((gap) => gap.reason)),
    targets: unique(own.map((gap) => gap.target)),
    byDefault: own.some((gap) => gap.mask & DEFAULT_VARIANT),
  }));
  return hooked.sort((a, b) => (a.name < b.name ? -1 : 1));
}

export function reportOn({ rules, cells, simpleHosts, gaps }: Compiled, limits: Budget): DnrReport {
  const hosts = { plain: 0, hostSwap: 0, pathDependent: 0, wildcardPattern: 0, hook: 0, unchanged: 0 };
  const hookedTargets = new Set(gaps.filter((gap) => gap.mask & DEFAULT_VARIANT).map((gap) => gap.target));
  for (const host of simpleHosts) hosts[hookedTargets.has(host) ? 'hook' : 'plain']++;
  for (const cell of cells)
    if (cell.mask & DEFAULT_VARIANT && cell.plan.length > 0) hosts[stepOf(cell, hookedTargets)]++;
  const usage = VARIANTS.map((variant) => {
    const bit = maskOf(variant);
    const on = rules.filter(({ mask }) => mask & bit).map(({ rule }) => rule);
    const names = unique(gaps.filter(({ mask }) => mask & bit).map((gap) => gap.ruleset));
    return {
      ...variant,
      static: usageOf(on.filter((rule) => !isHookRule(rule))),
      hookRules: on.filter(isHookRule).length,
      hookedRulesets: names.length,
    };
  });
  return { hosts, limits, usage, hooked: hookedRulesets(gaps) };
}
