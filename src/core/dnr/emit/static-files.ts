import { groupBy } from '../../collections.js';
import { PACKAGED_LAYER } from '../../policy/layers.js';
import type { Ruleset } from '../../rulesets/ruleset.js';
import { compilePackaged, type MaskedRule } from '../compile.js';
import { probeRules } from '../control/settings-rules.js';
import { type DnrReport, reportOn } from './coverage-report.js';
import { type Budget, type DnrRule, isHookRule, numbered, type NumberedRule, STATIC_LIMITS } from '../rule.js';
import { ALL_VARIANTS, type Mask } from '../control/variants.js';

/** What the extension needs to know about its packaged rules. */
export interface DnrIndex {
  formatVersion: 1;
  /** Each static ruleset, with the variants in which to enable it. */
  rulesets: { id: string; mask: Mask }[];
  /** To be installed as dynamic rules, once the hook's address is known. */
  hooks: MaskedRule[];
}

export interface DnrPackage {
  index: DnrIndex;
  /** The static rulesets by id. */
  files: Map<string, NumberedRule[]>;
  report: DnrReport;
}

/** Add-on linters refuse a file of 5 MiB. */
const FILE_CHARS = 4_500_000;

function inFiles(rules: DnrRule[]): DnrRule[][] {
  let chars = 0;
  return [
    ...groupBy(rules, (rule) => Math.floor((chars += JSON.stringify(rule).length + 12) / (FILE_CHARS / 2))).values(),
  ];
}

/** Rules that are on in the same variants share a static ruleset, so a setting only enables and disables files. */
export function packageRules(rulesets: readonly Ruleset[], budget: Budget = STATIC_LIMITS): DnrPackage {
  const probes = probeRules().map((rule) => ({ rule, mask: ALL_VARIANTS }));
  const compiled = compilePackaged(
    { id: PACKAGED_LAYER, rulesets },
    { ...budget, rules: budget.rules - probes.length },
  );
  const all = [...probes, ...compiled.rules];
  const index: DnrIndex = { formatVersion: 1, rulesets: [], hooks: all.filter(({ rule }) => isHookRule(rule)) };
  const files = new Map<string, NumberedRule[]>();
  for (const [mask, group] of groupBy(
    all.filter(({ rule }) => !isHookRule(rule)),
    (masked) => masked.mask,
  )) {
    inFiles(group.map(({ rule }) => rule)).forEach((rules, part) => {
      const id = `rules-${mask.toString(16).padStart(2, '0')}-${part + 1}`;
      index.rulesets.push({ id, mask });
      files.set(id, numbered(rules));
    });
  }
  return { index, files, report: reportOn({ ...compiled, rules: all }, budget) };
}
