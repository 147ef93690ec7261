import { Pattern } from '../patterns/pattern.js';
import { parseTemplate, substitute } from '../patterns/template.js';
import { isPlain, offReason, type Ruleset } from '../rulesets/ruleset.js';
import { upgradeScheme } from './body.js';
import { HTTP } from './url.js';

/*
 * What a ruleset does, by default, with the canonical URLs of one target that have no port. Most
 * patterns never look past the host, so this is known before any URL is, and they need not run.
 */
const DEPENDS = 0;
export const UPGRADES = 1;
export const PASSES = 2;

/** A ruleset's number and its verdict, as one number. */
export type Hit = number;
export const hitOf = (ruleset: number, verdict: number): Hit => (ruleset << 2) | verdict;
export const rulesetIn = (hit: Hit): number => hit >> 2;
export const verdictIn = (hit: Hit): number => hit & 3;

/** Keeps the work in proportion to the number of targets. */
const MAX_PATTERNS = 40;

export function verdictsOf(ruleset: Ruleset): number[] {
  const { targets, exclusions, rules } = ruleset;
  if (offReason(ruleset) !== undefined) return targets.map(() => PASSES);
  if (isPlain(ruleset)) return targets.map(() => UPGRADES);
  const sources = [...exclusions, ...rules.map(({ from }) => from)];
  const patterns = sources.slice(0, MAX_PATTERNS).map((source) => new Pattern(source));

  function verdictOn(start: string): number {
    for (const [i, pattern] of patterns.entries()) {
      const bounds = pattern.findInAllFrom(start);
      if (bounds === 'depends') return DEPENDS;
      if (!bounds) continue;
      const to = rules[i - exclusions.length]?.to;
      if (to === undefined) return PASSES;
      const answer = substitute(start, bounds, parseTemplate(to, pattern.groups));
      return answer === upgradeScheme(start) && !to.includes("$'") ? UPGRADES : DEPENDS;
    }
    return patterns.length === sources.length ? PASSES : DEPENDS;
  }
  return targets.map((target) => (target.includes('*') ? DEPENDS : verdictOn(`${HTTP}${target}/`)));
}
