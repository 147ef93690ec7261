import type { EncodedEngine, RuleStats } from '../engine/engine.js';
import { Lookup, type Step } from '../engine/lookup.js';
import { quote, UpshiftError } from '../errors.js';
import { type Decision, type LayerStep, LEAVE, type LeaveReason, type RuleSource } from '../policy/decision.js';
import { LayerInUse } from '../policy/layer-in-use.js';
import { type Layer, PACKAGED_LAYER } from '../policy/layers.js';
import { type Level, LEVELS } from '../policy/levels.js';
import { DEFAULT_POLICY, Policy } from '../policy/policy.js';
import { SourceChain } from '../policy/sources.js';
import type { SiteList, SiteListStats } from '../sites/site-list.js';

export interface Explanation {
  url: string;
  /** What `tryRewrite` returns. */
  result: string;
  /** The rulesets that were tried, in order. Empty if none targets the host, or the URL is not `http:`. */
  steps: Step[];
  /** Only with a level: what upgraded the URL, or why it is left alone. */
  reason?: LeaveReason | RuleSource['kind'];
  /** Only with a level: where a rule leads, for a page that is first tried on its own host. */
  nextTry?: string;
}

export interface EngineStats extends RuleStats {
  /** Only for an engine with a site list. */
  sites?: SiteListStats;
}

export interface Engine {
  /** The new URL, or the input unchanged. Throws only on an invalid URL. */
  tryRewrite(url: string): string;
  explain(url: string): Explanation;
  stats(): EngineStats;
  /** The rules alone: a site list is a file of its own. */
  encode(): Uint8Array;
}

const COUNTS = ['rulesets', 'activeRulesets', 'targets', 'rules', 'exclusions', 'bytes'] as const;

/** The sources' answers as they are, with none of the extension's care. */
class AsWritten {
  private readonly lookup = new Lookup();
  private readonly chain: SourceChain;

  constructor(layers: Layer[], sites: SiteList | undefined) {
    const inUse = layers.map((layer) => new LayerInUse(layer, DEFAULT_POLICY));
    this.chain = new SourceChain(inUse, { sites, isAsWritten: true });
  }

  decide(url: string): Decision {
    return this.lookup.read(url) ? this.chain.decide(this.lookup) : LEAVE['not-http'];
  }

  steps(url: string): LayerStep[] {
    const steps: LayerStep[] = [];
    if (this.lookup.read(url)) this.chain.decide(this.lookup, steps);
    return steps;
  }
}

/** The library's steps name no layer. */
function withoutLayer(step: LayerStep): Step {
  const entries = Object.entries({ ruleset: 'Checked sites', ...step }).filter(([key]) => key !== 'layer');
  return Object.fromEntries(entries) as Step;
}

/** The engine of the library and the command. With a level, it gives the extension's answer for a page load. */
export class Rewriter implements Engine {
  private readonly decider: AsWritten | Policy;

  /** Of several sets of `rules`, the first is asked first. Only that one is what `encode` gives. */
  constructor(
    private readonly rules: readonly [EncodedEngine, ...EncodedEngine[]],
    private readonly sites?: SiteList,
    private readonly level?: Level,
  ) {
    if (level !== undefined && !LEVELS.includes(level))
      throw new UpshiftError(`the level is ${quote(String(level))}; expected ${LEVELS.join(', ')}`);
    const layers = rules.map((index) => ({ id: PACKAGED_LAYER, index, withdrawn: new Set(index.withdrawn?.hosts()) }));
    this.decider = level ? new Policy({ ...DEFAULT_POLICY, level }, layers, { sites }) : new AsWritten(layers, sites);
  }

  tryRewrite(url: string): string {
    const decision = this.decider.decide(url);
    return decision.kind === 'leave' ? url : decision.url;
  }

  explain(url: string): Explanation {
    const decision = this.decider.decide(url);
    const steps = this.decider.steps(url).map(withoutLayer);
    if (decision.kind === 'leave') return { url, result: url, steps, ...(this.level && { reason: decision.reason }) };
    const { url: result, source, nextTry } = decision;
    return { url, result, steps, ...(this.level && { reason: source.kind }), ...(nextTry && { nextTry }) };
  }

  stats(): EngineStats {
    const sum = this.rules[0].stats();
    for (const more of this.rules.slice(1)) for (const key of COUNTS) sum[key] += more.stats()[key];
    return { ...sum, ...(this.sites && { sites: this.sites.stats() }) };
  }

  encode(): Uint8Array {
    return this.rules[0].encode();
  }
}
