import * as v from 'valibot';
import { offReason, type Ruleset } from '../rulesets/ruleset.js';
import { Count } from '../schema.js';
import { HostSet } from '../sites/host-set.js';
import type { Body } from './body.js';
import { readSections, RULES_FILE, versionIn, writeSections } from '../container.js';
import type { Labels } from '../rulesets/labels.js';
import type { RuleIndex } from './lookup.js';
import { asciiJson, readStored, type RulesetDetails, RulesetMeta, RulesetTable } from './ruleset-table.js';
import { TargetMeta, TargetTable } from './target-table.js';
import { type Hit, rulesetIn } from './shortcut.js';

export interface RuleStats {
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

const Meta = v.object({
  counts: v.object({ rulesets: Count, activeRulesets: Count, targets: Count, rules: Count, exclusions: Count }),
  targets: TargetMeta,
  rulesets: RulesetMeta,
});

/** Of version 1. Version 2 has one more, for the withdrawn hosts. */
const SECTIONS = 1 + TargetTable.SECTIONS + RulesetTable.SECTIONS;

/** Encodes rulesets that are valid already. Their order breaks ties between equal targets. */
export function encodeRulesets(rulesets: readonly Ruleset[], withdrawn: readonly string[] = []): Uint8Array {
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
  const sections = [new TextEncoder().encode(asciiJson(meta)), ...targets.sections, ...table.sections];
  return writeSections(RULES_FILE, [...sections, HostSet.encode(withdrawn)]);
}

/** Rulesets, read from their encoded bytes where those lie. */
export class EncodedEngine implements RuleIndex {
  /** Hosts that no other rules, and no site list, may upgrade. */
  readonly withdrawn: HostSet | undefined;
  private readonly counts: v.InferOutput<typeof Meta>['counts'];
  private readonly index: TargetTable;
  private readonly table: RulesetTable;

  constructor(private readonly bytes: Uint8Array) {
    const [head, ...sections] = readSections(RULES_FILE, bytes, SECTIONS, SECTIONS + 1);
    this.withdrawn = versionIn(bytes) > 1 ? new HostSet(sections.pop()!) : undefined;
    const meta = readStored(Meta, new TextDecoder().decode(head));
    this.counts = meta.counts;
    this.index = new TargetTable(sections.slice(0, TargetTable.SECTIONS), meta.targets);
    this.table = new RulesetTable(sections.slice(TargetTable.SECTIONS), meta.rulesets);
  }

  stats(): RuleStats {
    return { ...this.counts, bytes: this.bytes.length, formatVersion: versionIn(this.bytes) };
  }

  encode(): Uint8Array {
    return new Uint8Array(this.bytes);
  }

  hits(host: Labels): readonly Hit[] {
    return this.index.find(host);
  }

  isOff(id: number): boolean {
    return this.table.isOff(id);
  }

  body(id: number): Body {
    return this.table.body(id);
  }

  details(id: number): RulesetDetails {
    return this.table.details(id);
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
}
