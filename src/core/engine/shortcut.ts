import { Pattern } from '../patterns/pattern.js';
import { parseTemplate, substitute } from '../patterns/template.js';
import { isCrossSite } from '../registrable-domain.js';
import { isSimple, offReason, type Ruleset } from '../rulesets/ruleset.js';
import { upgradeScheme } from './body.js';
import { HTTP, startsWithHttpsOrigin } from './url.js';

/*
 * What a ruleset does, by default, with the canonical URLs of one target that have no port. Most
 * patterns never look past the host, so this is known before any URL is, and they need not run.
 */
export const DEPENDS = 0;
export const UPGRADES = 1;
export const PASSES = 2;
/** Every answer stays on the target's site. A reader that does not know this shortcut takes it for DEPENDS. */
export const STAYS_ON_SITE = 3;

/** A ruleset's number and its shortcut, as one number. */
export type Hit = number;
export const NO_HITS: readonly Hit[] = [];
export const hitOf = (ruleset: number, shortcut: number): Hit => (ruleset << 2) | shortcut;
export const rulesetIn = (hit: Hit): number => hit >> 2;
export const shortcutIn = (hit: Hit): number => hit & 3;

/** Keeps the work in proportion to the number of targets. */
const MAX_PATTERNS = 40;

export function shortcutsOf(ruleset: Ruleset): number[] {
  const { targets, exclusions, rules } = ruleset;
  if (offReason(ruleset) !== undefined) return targets.map(() => PASSES);
  if (isSimple(ruleset)) return targets.map(() => UPGRADES);
  const sources = [...exclusions, ...rules.map(({ from }) => from)];
  const patterns = sources.slice(0, MAX_PATTERNS).map((source) => new Pattern(source));

  function shortcutFor(target: string): number {
    const start = `${HTTP}${target}/`;
    for (const [i, pattern] of patterns.entries()) {
      const bounds = pattern.findInAllFrom(start);
      if (bounds === 'depends') return DEPENDS;
      if (!bounds) continue;
      const to = rules[i - exclusions.length]?.to;
      if (to === undefined) return PASSES;
      const answer = substitute(start, bounds, parseTemplate(to, pattern.groups));
      if (to.includes("$'") || !startsWithHttpsOrigin(answer)) return DEPENDS;
      return answer === upgradeScheme(start) ? UPGRADES : isCrossSite(target, answer) ? DEPENDS : STAYS_ON_SITE;
    }
    return patterns.length === sources.length ? PASSES : DEPENDS;
  }
  return targets.map((target) => (target.includes('*') ? DEPENDS : shortcutFor(target)));
}
