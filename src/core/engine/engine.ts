import * as v from 'valibot';
import { LIMITS } from '../limits.js';
import { offReason, type Ruleset } from '../rulesets/ruleset.js';
import { Count } from '../schema.js';
import { upgradeScheme } from './body.js';
import { FORMAT_VERSION, readSections, writeSections } from './container.js';
import { answerOf, type Candidate, type RuleLookup, type Step, trace } from './lookup.js';
import { asciiJson, readStored, RulesetMeta, RulesetTable } from './ruleset-table.js';
import { TargetMeta, TargetTable } from './target-table.js';
import { hasCanonicalPath, HTTP, parseUrl, toHttpUrl, withCredentials } from './url.js';
import { PASSES, rulesetIn, UPGRADES, verdictIn } from './verdict.js';

export interface Explanation {
  url: string;
  /** What `tryRewrite` returns. */
  result: string;
  /** The rulesets that were tried, in order. Empty if none targets the host, or the URL is not `http:`. */
  steps: Step[];
}

export interface EngineStats {
  rulesets: number;
  /** Those that are on by default. */
  activeRulesets: number;
  targets: number;
  rules: number;
  exclusions: number;
  /** The encoded size. */
  bytes: number;
  formatVersion: number;
}

export interface Engine {
  /** The new URL, or the input unchanged. Throws only on an invalid URL. */
  tryRewrite(url: string): string;
  explain(url: string): Explanation;
  stats(): EngineStats;
  encode(): Uint8Array;
}

const Meta = v.object({
  counts: v.object({ rulesets: Count, activeRulesets: Count, targets: Count, rules: Count, exclusions: Count }),
  targets: TargetMeta,
  rulesets: RulesetMeta,
});

/** Encodes rulesets that are valid already. Their order breaks ties between equal targets. */
export function encodeRulesets(rulesets: readonly Ruleset[]): Uint8Array {
  const total = (count: (ruleset: Ruleset) => number): number =>
    rulesets.reduce((sum, ruleset) => sum + count(ruleset), 0);
  const targets = TargetTable.write(rulesets);
  const table = RulesetTable.write(rulesets);
  const meta: v.InferOutput<typeof Meta> = {
    counts: {
      rulesets: rulesets.length,
      activeRulesets: total((ruleset) => Number(offReason(ruleset) === undefined)),
      targets: total((ruleset) => ruleset.targets.length),
      rules: total((ruleset) => ruleset.rules.length),
      exclusions: total((ruleset) => ruleset.exclusions.length),
    },
    targets: targets.meta,
    rulesets: table.meta,
  };
  return writeSections([new TextEncoder().encode(asciiJson(meta)), ...targets.sections, ...table.sections]);
}

/** Answers from encoded bytes where they lie. */
export class EncodedEngine implements Engine, RuleLookup {
  private readonly counts: v.InferOutput<typeof Meta>['counts'];
  private readonly index: TargetTable;
  private readonly table: RulesetTable;

  constructor(private readonly bytes: Uint8Array) {
    const [head, ...sections] = readSections(bytes, 1 + TargetTable.SECTIONS + RulesetTable.SECTIONS);
    const meta = readStored(Meta, new TextDecoder().decode(head));
    this.counts = meta.counts;
    this.index = new TargetTable(sections.slice(0, TargetTable.SECTIONS), meta.targets);
    this.table = new RulesetTable(sections.slice(TargetTable.SECTIONS), meta.rulesets);
  }

  tryRewrite(url: string): string {
    // Most URLs are canonical already, and `URL` costs more than the whole lookup.
    const hits = url.startsWith(HTTP) && url.length <= LIMITS.urlLength && this.index.find(url, HTTP.length, false);
    if (hits && hits.length === 0) return url;
    if (!hits || !hasCanonicalPath(url, url.indexOf('/', HTTP.length))) return this.rewriteParsed(url);
    for (let i = 0; i < hits.length; i++) {
      const verdict = verdictIn(hits[i]!);
      if (verdict === UPGRADES) return upgradeScheme(url);
      if (verdict === PASSES) continue;
      const outcome = this.table.body(rulesetIn(hits[i]!)).apply(url);
      if (outcome.kind === 'rewritten') return outcome.answer;
    }
    return url;
  }

  explain(url: string): Explanation {
    const parsed = toHttpUrl(parseUrl(url));
    const steps = parsed ? trace(this, parsed, offReason) : [];
    return { url, result: answerOf(steps) ?? url, steps };
  }

  stats(): EngineStats {
    return { ...this.counts, bytes: this.bytes.length, formatVersion: FORMAT_VERSION };
  }

  encode(): Uint8Array {
    return new Uint8Array(this.bytes);
  }

  candidates(host: string): Candidate[] {
    return this.index.rulesetsFor(host).map((id) => ({ ...this.table.details(id), body: this.table.body(id) }));
  }

  rulesets(): Ruleset[] {
    const rulesets = Array.from({ length: this.table.length }, (_, id): Ruleset => {
      return { ...this.table.details(id), ...this.table.readBody(id), targets: [], tests: [] };
    });
    for (const [target, hit] of this.index.entries()) rulesets[rulesetIn(hit)]?.targets.push(target);
    return rulesets;
  }

  targets(): string[] {
    return Array.from(this.index.entries(), ([target]) => target);
  }

  private rewriteParsed(url: string): string {
    const parsed = toHttpUrl(parseUrl(url));
    if (!parsed) return url;
    for (const id of this.index.rulesetsFor(parsed.host)) {
      const outcome = this.table.isOff(id) ? undefined : this.table.body(id).apply(parsed.href);
      if (outcome?.kind === 'rewritten') return withCredentials(outcome.answer, parsed.credentials);
    }
    return url;
  }
}
