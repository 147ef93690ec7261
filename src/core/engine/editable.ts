import { CuckooFilter } from '../filters/cuckoo.js';
import { hashText } from '../filters/hash.js';
import type { Ruleset } from '../rulesets/ruleset.js';
import { simpleTargetsFor, TargetMap } from '../rulesets/targets.js';
import { Body } from './body.js';
import type { Candidate, RuleLookup } from './lookup.js';

type Held = Ruleset & Candidate;

/** Rulesets that change often, as a user's own do: an edit updates the index and encodes nothing. */
export class EditableRules implements RuleLookup {
  private readonly filter = CuckooFilter.create({ capacity: 256, expansion: 2, maxKicks: 100 });
  private readonly byTarget = new TargetMap<Held>();
  private readonly held: Held[] = [];
  private source: readonly Ruleset[] = [];

  /** Makes these the rulesets, in this order. Those that lead both lists stay in place. */
  update(rulesets: readonly Ruleset[]): void {
    let kept = 0;
    while (kept < rulesets.length && rulesets[kept] === this.source[kept]) kept++;
    for (const gone of this.held.splice(kept)) this.remove(gone);
    for (const ruleset of rulesets.slice(kept)) this.add({ ...ruleset, body: new Body(ruleset) });
    this.source = rulesets;
  }

  candidates(host: string): Candidate[] {
    if (this.held.length === 0) return [];
    const targets = simpleTargetsFor(host).filter((target) => this.filter.lookup(hashText(target)));
    return this.byTarget.find(host, targets);
  }

  rulesets(): Ruleset[] {
    return [...this.source];
  }

  targets(): string[] {
    return this.source.flatMap((ruleset) => ruleset.targets);
  }

  // The filter holds each target once, however many rulesets share it.
  private add(ruleset: Held): void {
    const fresh = ruleset.targets.filter((target) => !this.byTarget.simple.has(target));
    this.held.push(ruleset);
    this.byTarget.add(ruleset.targets, ruleset);
    for (const target of fresh) if (this.byTarget.simple.has(target)) this.filter.insert(hashText(target));
  }

  private remove(ruleset: Held): void {
    const listed = ruleset.targets.filter((target) => this.byTarget.simple.has(target));
    this.byTarget.remove(ruleset.targets, ruleset);
    for (const target of listed) if (!this.byTarget.simple.has(target)) this.filter.delete(hashText(target));
  }
}
