import { ensure, groupBy } from '../../collections.js';
import { HTTP } from '../../engine/url.js';
import { LEVEL, PRIORITY, RANKS } from '../control/priorities.js';
import { PUBLIC_NAMES, sharedHookRule } from '../control/fixed-rules.js';
import type { Cell, Cells } from '../plan/cells.js';
import { VERY_UNUSUAL_URL } from './url-conditions.js';
import { type Cuts, type Gap, hasDoubledSlash, lowerCell, type Lowered } from './draft-rules.js';
import { type Merged, Merger, upgradeRules } from './merge-drafts.js';
import { type Budget, EVERY_HTTP_TYPE, budgetLeft, type MaskedRule, usageOf } from '../rule.js';
import { shapeKey } from '../plan/url-shape.js';
import { DEFAULT_VARIANT, HTTPS_ONLY, type Mask, VARIANTS } from '../control/variants.js';

export interface Compiled extends Cells {
  rules: MaskedRule[];
  gaps: Gap[];
}

interface Fitted {
  rules: Merged[];
  gaps: Gap[];
}

/** The rules that one variant has too many of. */
interface Excess {
  variant: Mask;
  resource: keyof Budget;
  amount: number;
}

function findExcess(rules: readonly Merged[], budget: Budget): Excess | undefined {
  for (let variant = 1; variant < 1 << VARIANTS.length; variant <<= 1) {
    const usage = usageOf(rules.filter(({ mask }) => mask & variant).map(({ rule }) => rule));
    const resource = (['regexes', 'redirects', 'rules'] as const).find((name) => usage[name] > budget[name]);
    if (resource) return { variant, resource, amount: usage[resource] - budget[resource] };
  }
  return undefined;
}

/**
 * Orders regex rules by how little is lost with them. Paths that start with `//` go first, then
 * what the default settings do not use; then rules that serve few hosts, from rulesets that take many.
 */
function leastUsefulFirst(rules: Merged[]): Merged[] {
  const byRuleset = groupBy(rules, ({ drafts }) => drafts[0]!.cell.by);
  const ranked = rules.map((merged) => {
    const { shape, cell } = merged.drafts[0]!;
    const hosts = new Set(merged.drafts.map((draft) => draft.cell.target)).size * (cell.target.includes('*') ? 3 : 1);
    // Without an exclusion's rule, all that it shields goes too.
    const shields = merged.rule.action.type === 'allow' ? 2 : 1;
    const tier = (hasDoubledSlash(shape!) ? 0 : 2) + (merged.mask & DEFAULT_VARIANT ? 1 : 0);
    return { merged, tier, worth: hosts * shields + 0.9 / byRuleset.get(cell.by)!.length };
  });
  return ranked.sort((a, b) => a.tier - b.tier || a.worth - b.worth).map(({ merged }) => merged);
}

/** Lowers and merges the cells, and gives the least useful rules up to the hook until all fit. Undefined if they cannot. */
function fit(cells: readonly Cell[], budget: Budget, band: number): Fitted | undefined {
  // Uniform hosts are never cut, so they are kept apart and merged only once.
  const isFixed = ({ uniform, target }: Cell): boolean => uniform && !target.includes('*');
  const [fixed, cuttable] = [new Merger(band), new Merger(band)];
  const lowered = new Map<Cell, Lowered>();
  const lower = (cell: Cell, cuts?: Cuts): void => {
    cuttable.remove(lowered.get(cell)?.drafts ?? []);
    lowered.set(cell, lowerCell(cell, cuts));
    cuttable.add(lowered.get(cell)!.drafts);
  };
  for (const cell of cells) {
    if (isFixed(cell)) fixed.add(lowerCell(cell).drafts);
    else lower(cell);
  }
  const cutShapes = new Map<Cell, Set<string>>();
  const cutCells = new Set<Cell>();

  /** Each gives the cells that it has changed. */
  const cutRegexes = (rules: Merged[], amount: number): Cell[] => {
    const isCuttable = ({ rule, drafts }: Merged): boolean =>
      rule.condition.regexFilter !== undefined &&
      drafts.every(
        ({ shape, cell, match }) =>
          shape && match.kind !== 'host' && !cutCells.has(cell) && !cutShapes.get(cell)?.has(shapeKey(shape)),
      );
    const victims = leastUsefulFirst(rules.filter(isCuttable))
      .slice(0, amount)
      .flatMap(({ drafts }) => drafts);
    for (const { cell, shape } of victims) ensure(cutShapes, cell, () => new Set()).add(shapeKey(shape!));
    return victims.map(({ cell }) => cell);
  };
  const cutWholeCells = (rules: Merged[], { resource, amount }: Excess): Cell[] => {
    const costs = new Map<Cell, number>();
    for (const { rule, drafts } of rules) {
      if (usageOf([rule])[resource] === 0) continue;
      for (const { cell, action } of drafts) {
        if (action !== 'hook' && !cell.uniform && !cutCells.has(cell))
          costs.set(cell, (costs.get(cell) ?? 0) + 1 / drafts.length);
      }
    }
    let left = amount;
    const victims: Cell[] = [];
    for (const [cell, cost] of [...costs].sort((a, b) => b[1] - a[1])) {
      if (left <= 0) break;
      left -= cost;
      victims.push(cell);
      cutCells.add(cell);
    }
    return victims;
  };

  for (;;) {
    const rules = [...fixed.rules(), ...cuttable.rules()];
    const excess = findExcess(rules, budget);
    if (!excess) return { rules, gaps: [...lowered.values()].flatMap(({ gaps }) => gaps) };
    const inVariant = rules.filter(({ mask }) => mask & excess.variant);
    let changed = excess.resource === 'regexes' ? cutRegexes(inVariant, excess.amount + 2) : [];
    if (changed.length === 0) changed = cutWholeCells(inVariant, excess);
    if (changed.length === 0) return undefined;
    for (const cell of new Set(changed)) lower(cell, cutCells.has(cell) ? 'all' : cutShapes.get(cell));
  }
}

/** Not even the shared rules fit: every page load goes to the hook, and nothing else is touched. */
function allOnTheHook({ cells, simpleHosts }: Cells, mask: Mask, band: number): Compiled {
  const condition = { urlFilter: `|${HTTP}`, ...EVERY_HTTP_TYPE };
  const rules: MaskedRule[] = [
    { rule: sharedHookRule(band + 1), mask },
    { rule: { priority: band, action: { type: 'allow' }, condition }, mask: mask & ~HTTPS_ONLY },
    // HTTPS-only mode has rules of its own, unless packaged ones lie in between.
    {
      rule: { priority: band, action: { type: 'upgradeScheme' }, condition: { ...PUBLIC_NAMES, ...EVERY_HTTP_TYPE } },
      mask: band === PRIORITY.packaged ? 0 : mask & HTTPS_ONLY,
    },
  ];
  const gapOf = (target: string, ruleset: string): Gap => ({
    ruleset,
    target,
    mask,
    reason: 'the budget is too small for any rule',
  });
  const gaps = [
    ...cells.map(({ target, by }) => gapOf(target, by)),
    ...simpleHosts.map((host) => gapOf(host, 'Plain upgrades')),
  ];
  return { rules: rules.filter((rule) => rule.mask !== 0), cells, simpleHosts, gaps };
}

/** The rules for planned cells, within a budget. `band` is their lowest priority. */
export function emit(planned: Cells, budget: Budget, mask: Mask, band: number): Compiled {
  if (planned.cells.length + planned.simpleHosts.length === 0) return { ...planned, rules: [], gaps: [] };
  const shared = [
    ...upgradeRules(planned.simpleHosts, band + LEVEL.exactHost * RANKS),
    sharedHookRule(band + LEVEL.doubledSlash * RANKS, VERY_UNUSUAL_URL),
  ];
  const fitted = fit(planned.cells, budgetLeft(budget, shared), band);
  if (!fitted) return allOnTheHook(planned, mask, band);
  const rules = [
    ...fitted.rules.map(({ rule, mask: on }) => ({ rule, mask: on })),
    ...shared.map((rule) => ({ rule, mask })),
  ];
  return { ...planned, rules, gaps: fitted.gaps };
}
