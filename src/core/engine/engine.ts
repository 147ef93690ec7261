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
  const targets = TargetTable.write(rulesets.map((ruleset) => ruleset.targets));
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
    const path = url.startsWith(HTTP) && url.length <= LIMITS.urlLength ? url.indexOf('/', HTTP.length) : -1;
    const ids = path > 0 ? this.index.find(url, HTTP.length, path, false) : undefined;
    if (ids?.length === 0) return url;
    if (ids && hasCanonicalPath(url, path)) return this.firstAnswer(ids, url) ?? url;

    const parsed = toHttpUrl(parseUrl(url));
    const answer = parsed && this.firstAnswer(this.idsFor(parsed.host), parsed.href);
    return answer ? withCredentials(answer, parsed.credentials) : url;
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
    return this.idsFor(host).map((id) => ({ ...this.table.details(id), body: this.table.body(id) }));
  }

  rulesets(): Ruleset[] {
    const rulesets = Array.from({ length: this.table.length }, (_, id): Ruleset => {
      return { ...this.table.details(id), ...this.table.readBody(id), targets: [], tests: [] };
    });
    for (const [target, id] of this.index.entries()) rulesets[id]?.targets.push(target);
    return rulesets;
  }

  targets(): string[] {
    return Array.from(this.index.entries(), ([target]) => target);
  }

  private idsFor(host: string): readonly number[] {
    return host ? this.index.find(host, 0, host.length, true)! : [];
  }

  private firstAnswer(ids: readonly number[], href: string): string | undefined {
    for (let i = 0; i < ids.length; i++) {
      const id = ids[i]!;
      if (this.table.isOnAndPlain(id)) return upgradeScheme(href);
      if (this.table.isOff(id)) continue;
      const outcome = this.table.body(id).apply(href);
      if (outcome.kind === 'rewritten') return outcome.answer;
    }
    return undefined;
  }
}
