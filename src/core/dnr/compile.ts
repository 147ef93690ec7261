import { PACKAGED_LAYER } from '../policy/layers.js';
import { hostsWith } from '../policy/allowances.js';
import type { PolicySettings } from '../policy/policy.js';
import type { Ruleset } from '../rulesets/ruleset.js';
import { PRIORITY } from './control/priorities.js';
import { fetchRule, probeRules } from './control/fixed-rules.js';
import { overrideHookRules } from './control/https-first-rules.js';
import { ALL_VARIANTS, HTTPS_ONLY, maskFor } from './control/variants.js';
import { emit } from './emit/fit-budget.js';
import { upgradeRules } from './emit/merge-drafts.js';
import { type DnrPackage, inFiles } from './emit/static-files.js';
import { type CellOptions, type Cells, planCells, type RulesetLayer } from './plan/cells.js';
import { type Budget, type DnrRule, budgetLeft, STATIC_LIMITS } from './rule.js';

export function planPackaged(rulesets: readonly Ruleset[]): Cells {
  return planCells([{ id: PACKAGED_LAYER, rulesets }], { switches: {}, mask: ALL_VARIANTS, override: false });
}

/** Leaves out what the site list outranks. A cell keeps only its guard, as the list has no say on other ports. */
function withoutListed({ cells, simpleHosts }: Cells, listed: ReadonlySet<string>): Cells {
  return {
    simpleHosts: simpleHosts.filter((host) => !listed.has(host)),
    cells: cells.flatMap((cell) => (!listed.has(cell.target) ? cell : cell.uniform ? [] : { ...cell, plan: [] })),
  };
}

/** Static rules for every variant. In each, they and the hook's rules together fit the budget. */
export function packagePlanned(
  planned: Cells,
  budget: Budget = STATIC_LIMITS,
  sites: readonly string[] = [],
): DnrPackage {
  const probes = probeRules();
  const fetches = fetchRule();
  const siteRules = upgradeRules(sites, PRIORITY.siteList);
  const compiled = emit(
    planned,
    budgetLeft(budget, [...probes, fetches, ...siteRules]),
    ALL_VARIANTS,
    PRIORITY.packaged,
  );
  compiled.rules.unshift(...probes.map((rule) => ({ rule, mask: ALL_VARIANTS })));
  compiled.rules.push({ rule: fetches, mask: ALL_VARIANTS & ~HTTPS_ONLY });
  return inFiles(compiled, siteRules, budget);
}

/** For a site list that is always on. */
export function packageRules(rulesets: readonly Ruleset[], budget?: Budget, sites?: readonly string[]): DnrPackage {
  return packagePlanned(withoutListed(planPackaged(rulesets), new Set(sites)), budget, sites);
}

/** Dynamic rules that take the place of the static ones on each host that another layer or a setting concerns. */
export function compileOverrides(
  layers: readonly RulesetLayer[],
  settings: PolicySettings,
  budget: Budget,
  sites?: CellOptions['sites'],
): DnrRule[] {
  const mask = maskFor(settings);
  const exempt = new Set(settings.level === 'strict' ? hostsWith(settings.allowances, 'guesses') : []);
  const cells = planCells(layers, { switches: settings.switches, mask, override: true, sites, exempt });
  const hooks = overrideHookRules(cells.cells, settings.level);
  return [...emit(cells, budgetLeft(budget, hooks), mask, PRIORITY.override).rules.map(({ rule }) => rule), ...hooks];
}
