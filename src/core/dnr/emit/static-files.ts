import { groupBy } from '../../collections.js';
import { ALL_VARIANTS, type Mask } from '../control/variants.js';
import { type Budget, type DnrRule, isHookRule, type MaskedRule, numbered, type NumberedRule } from '../rule.js';
import { type DnrReport, reportOn } from './coverage-report.js';
import type { Compiled } from './fit-budget.js';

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

function bySize(rules: DnrRule[]): DnrRule[][] {
  const files: DnrRule[][] = [];
  let chars = Infinity;
  for (const rule of rules) {
    const size = JSON.stringify(rule).length + 12;
    if (chars + size > FILE_CHARS) {
      files.push([]);
      chars = 0;
    }
    chars += size;
    files.at(-1)!.push(rule);
  }
  return files;
}

/** Rules that are on in the same variants share a static ruleset, so a setting only enables and disables files. */
export function inFiles(compiled: Compiled, siteRules: DnrRule[], budget: Budget): DnrPackage {
  const index: DnrIndex = {
    formatVersion: 1,
    rulesets: [],
    hooks: compiled.rules.filter(({ rule }) => isHookRule(rule)),
  };
  const files = new Map<string, NumberedRule[]>();
  const add = (name: string, mask: Mask, rules: DnrRule[]): void =>
    bySize(rules).forEach((part, i) => {
      index.rulesets.push({ id: `${name}-${i + 1}`, mask });
      files.set(`${name}-${i + 1}`, numbered(part));
    });
  for (const [mask, group] of groupBy(
    compiled.rules.filter(({ rule }) => !isHookRule(rule)),
    (masked) => masked.mask,
  ))
    add(
      `rules-${mask.toString(16).padStart(2, '0')}`,
      mask,
      group.map(({ rule }) => rule),
    );
  add('sites', ALL_VARIANTS, siteRules);
  const rules = [...compiled.rules, ...siteRules.map((rule) => ({ rule, mask: ALL_VARIANTS }))];
  return { index, files, report: reportOn({ ...compiled, rules }, budget) };
}
