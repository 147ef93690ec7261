import type { EncodedEngine, RuleStats } from '../engine/engine.js';
import { Lookup, type Step } from '../engine/lookup.js';
import type { LeaveReason, RuleSource } from '../policy/decision.js';
import type { HostSet } from '../sites/host-set.js';
import type { SiteList, SiteListStats } from '../sites/site-list.js';
import { inSourceOrder } from './order.js';

export interface Explanation {
  url: string;
  /** What `tryRewrite` returns. */
  result: string;
  /** The rulesets that were tried, in order. Empty if none targets the host, or the URL is not `http:`. */
  steps: Step[];
  /** Only with a level: what upgraded the URL, or why it is left alone. */
  reason?: LeaveReason | RuleSource['kind'];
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

/** Gives the new URL, `STAYS` if no later source may change it, or undefined to pass it on. */
type Source = (lookup: Lookup, steps: Step[] | undefined) => string | typeof STAYS | undefined;
const STAYS = null;

const COUNTS = ['rulesets', 'activeRulesets', 'targets', 'rules', 'exclusions', 'bytes'] as const;

function bySiteList(sites: SiteList): Source {
  return (lookup, steps) => {
    if (!sites.covers(lookup)) return undefined;
    steps?.push(sites.stepFor(lookup));
    return lookup.upgraded();
  };
}

function byWithdrawals(hosts: HostSet): Source {
  return (lookup, steps) => {
    if (!hosts.has(lookup.labels)) return undefined;
    steps?.push({ ruleset: 'Checked sites', kind: 'withdrawn' });
    return STAYS;
  };
}

/** A URL that these rules exclude is kept from the rules below them, however exact the targets of those are. */
function byRulesAboveOthers(rules: EncodedEngine): Source {
  return (lookup, steps) => {
    const own: Step[] = [];
    const answer = lookup.answer(rules, undefined, own);
    steps?.push(...own);
    return answer ?? (own.some(({ kind }) => kind === 'excluded') ? STAYS : undefined);
  };
}

/** The answers of the library and the command: those of the sources as they are, without the extension's policy. */
export class Rewriter implements Engine {
  private readonly lookup = new Lookup();
  private readonly sources: Source[];

  /** Of several sets of `rules`, the first wins. Only that one is what `encode` gives. */
  constructor(
    private readonly rules: readonly [EncodedEngine, ...EncodedEngine[]],
    private readonly sites?: SiteList,
  ) {
    const lowest = rules.at(-1)!;
    this.sources = inSourceOrder<Source>({
      withdrawals: rules.flatMap(({ withdrawn }) => (withdrawn ? byWithdrawals(withdrawn) : [])),
      siteList: sites ? [bySiteList(sites)] : [],
      packagedRules: [
        ...rules.slice(0, -1).map(byRulesAboveOthers),
        (lookup, steps) => lookup.answer(lowest, undefined, steps),
      ],
    });
  }

  tryRewrite(url: string): string {
    return this.rewrite(url, undefined);
  }

  explain(url: string): Explanation {
    const steps: Step[] = [];
    return { url, result: this.rewrite(url, steps), steps };
  }

  stats(): EngineStats {
    const sum = this.rules[0].stats();
    for (const more of this.rules.slice(1)) for (const key of COUNTS) sum[key] += more.stats()[key];
    return { ...sum, ...(this.sites && { sites: this.sites.stats() }) };
  }

  encode(): Uint8Array {
    return this.rules[0].encode();
  }

  private rewrite(url: string, steps: Step[] | undefined): string {
    const { lookup, sources } = this;
    if (!lookup.read(url)) return url;
    for (let i = 0; i < sources.length; i++) {
      const answer = sources[i]!(lookup, steps);
      if (answer !== undefined) return answer ?? url;
    }
    return url;
  }
}
