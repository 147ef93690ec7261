import type { EncodedEngine } from '../engine/engine.js';
import { quote, UpshiftError } from '../errors.js';
import { PACKAGED_LAYER } from '../policy/layers.js';
import { type Level, LEVELS } from '../policy/levels.js';
import { DEFAULT_POLICY, Policy } from '../policy/policy.js';
import type { SiteList } from '../sites/site-list.js';
import { type Engine, type Explanation, Rewriter } from './rewriter.js';

type Rules = readonly [EncodedEngine, ...EncodedEngine[]];

/** The extension's own answer for a page load at one level, with no allowances and every switch at its default. */
class LevelRewriter extends Rewriter {
  private readonly policy: Policy;

  constructor(rules: Rules, sites: SiteList | undefined, level: Level) {
    super(rules, sites);
    const layers = rules.map((index) => ({ id: PACKAGED_LAYER, index, withdrawn: new Set(index.withdrawn?.hosts()) }));
    this.policy = new Policy({ ...DEFAULT_POLICY, level }, layers, { sites });
  }

  override tryRewrite(url: string): string {
    const decision = this.policy.decide(url);
    return decision.kind === 'leave' ? url : decision.url;
  }

  override explain(url: string): Explanation {
    const decision = this.policy.decide(url);
    const reason = decision.kind === 'leave' ? decision.reason : decision.source.kind;
    return { ...super.explain(url), result: decision.kind === 'leave' ? url : decision.url, reason };
  }
}

/** Without a level, the sources' answers as they are. */
export function engineOf(rules: Rules, sites: SiteList | undefined, level: Level | undefined): Engine {
  if (level === undefined) return new Rewriter(rules, sites);
  if (!LEVELS.includes(level))
    throw new UpshiftError(`the level is ${quote(String(level))}; expected ${LEVELS.join(', ')}`);
  return new LevelRewriter(rules, sites, level);
}
