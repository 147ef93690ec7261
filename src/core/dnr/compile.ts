import { HTTP } from '../engine/url.js';
import type { Switches } from '../policy/layers.js';
import { type Cell, planCells, type RulesetLayer } from './plan/cells.js';
import { VERY_UNUSUAL_URL } from './emit/url-conditions.js';
import { fit } from './emit/fit-budget.js';
import type { Gap } from './emit/draft-rules.js';
import { LEVEL, PRIORITY, RANKS } from './control/priorities.js';
import { type Budget, type DnrRule, EVERY_HTTP_TYPE, hookRule } from './rule.js';
import { ALL_VARIANTS, HTTPS_ONLY, type Mask, maskOf, type Variant } from './control/variants.js';

export interface MaskedRule {
  rule: DnrRule;
  /** The variants in which the rule is on. */
  mask: Mask;
}

export interface Compiled {
  rules: MaskedRule[];
  cells: Cell[];
  gaps: Gap[];
}

/** Not even the shared rules fit: every navigation goes to the hook, and nothing else is touched. */
function allOnTheHook(cells: Cell[], mask: Mask, band: number): Compiled {
  const condition = { urlFilter: `|${HTTP}`, ...EVERY_HTTP_TYPE };
  const rules: MaskedRule[] = [
    { rule: hookRule(band + 1, { regexFilter: `^${HTTP}` }), mask },
    { rule: { priority: band, action: { type: 'allow' }, condition }, mask: mask & ~HTTPS_ONLY },
    { rule: { priority: band, action: { type: 'upgradeScheme' }, condition }, mask: mask & HTTPS_ONLY },
  ];
  const gaps = cells.map(({ by, target }) => ({
    ruleset: by,
    target,
    mask,
    reason: 'the budget is too small for any rule',
  }));
  return { rules: rules.filter((rule) => rule.mask !== 0), cells, gaps };
}

function lowerAll(cells: Cell[], budget: Budget, mask: Mask, band: number): Compiled {
  if (cells.length === 0) return { rules: [], cells, gaps: [] };
  const fitted = fit(
    cells,
    { rules: budget.rules - 1, regexes: budget.regexes - 1, redirects: budget.redirects - 1 },
    band,
  );
  if (!fitted) return allOnTheHook(cells, mask, band);
  const lastResort = { rule: hookRule(band + LEVEL.doubledSlash * RANKS, { regexFilter: VERY_UNUSUAL_URL }), mask };
  return {
    rules: [...fitted.rules.map(({ rule, mask: on }) => ({ rule, mask: on })), lastResort],
    cells,
    gaps: fitted.gaps,
  };
}

/** The packaged rules, for every variant. In each, the rules and the hook's rules together fit the budget. */
export function compilePackaged(layer: RulesetLayer, budget: Budget): Compiled {
  const cells = planCells([layer], { switches: {}, mask: ALL_VARIANTS, override: false });
  return lowerAll(cells, budget, ALL_VARIANTS, PRIORITY.packaged);
}

/** Rules that take the place of the packaged ones on each host that another layer or a switch concerns. */
export function compileOverrides(
  layers: readonly RulesetLayer[],
  settings: Variant & { switches: Switches },
  budget: Budget,
): Compiled {
  const mask = maskOf(settings);
  return lowerAll(
    planCells(layers, { switches: settings.switches, mask, override: true }),
    budget,
    mask,
    PRIORITY.override,
  );
}
