import { CuckooFilter } from '../filters/cuckoo.js';
import { hashFinish } from '../filters/hash.js';
import { offReason, type Ruleset } from '../rulesets/ruleset.js';
import { simpleTargetsFor, TargetMap } from '../rulesets/targets.js';
import { Body } from './body.js';
import { Labels, STAR_LABEL, withLabel } from '../rulesets/labels.js';
import type { RuleIndex } from './lookup.js';
import { DEPENDS, type Hit, hitOf, NO_HITS, PASSES } from './shortcut.js';

/** Rulesets that change often, as a user's own do: an edit updates the index and encodes nothing. */
export class EditableRules implements RuleIndex {
  private readonly filter = CuckooFilter.create({ capacity: 256, expansion: 2, maxKicks: 100 });
  private readonly byTarget = new TargetMap<Hit>();
  private readonly labels = new Labels();
  private readonly bodies: Body[] = [];
  private held: readonly Ruleset[] = [];

  /** Makes these the rulesets, in this order. Those that lead both lists stay in place. */
  update(rulesets: readonly Ruleset[]): void {
    let kept = 0;
    while (kept < rulesets.length && rulesets[kept] === this.held[kept]) kept++;
    for (let id = kept; id < this.held.length; id++) this.remove(id);
    this.held = rulesets;
    this.bodies.length = Math.min(kept, this.bodies.length);
    for (let id = kept; id < rulesets.length; id++) this.add(id);
  }

  hits(host: Labels): readonly Hit[] {
    if (this.held.length === 0 || !this.mayHold(host)) return NO_HITS;
    return this.byTarget.find(host.host, simpleTargetsFor(host.host));
  }

  isOff(id: number): boolean {
    return offReason(this.held[id]!) !== undefined;
  }

  body(id: number): Body {
    return (this.bodies[id] ??= new Body(this.held[id]!));
  }

  details(id: number): Ruleset {
    return this.held[id]!;
  }

  rulesets(): Ruleset[] {
    return [...this.held];
  }

  targets(): string[] {
    return this.held.flatMap((ruleset) => ruleset.targets);
  }

  /** Asks the filter about each target that could cover the host, without spelling any out. */
  private mayHold(host: Labels): boolean {
    const { hashes, count } = host;
    const { filter } = this;
    let suffix = withLabel(0, hashes[count - 1]!);
    let starred = withLabel(0, STAR_LABEL);
    for (let i = count - 2; i >= 0; i--) {
      suffix = withLabel(suffix, hashes[i]!);
      starred = withLabel(starred, hashes[i]!);
      if (i > 0 && filter.lookup(hashFinish(withLabel(suffix, STAR_LABEL)))) return true;
    }
    const { complex } = this.byTarget;
    return (
      filter.lookup(hashFinish(suffix)) ||
      filter.lookup(hashFinish(starred)) ||
      (complex.size > 0 && complex.find(host) !== undefined)
    );
  }

  private hitOf(id: number): Hit {
    return hitOf(id, this.isOff(id) ? PASSES : DEPENDS);
  }

  // The filter holds each target once, however many rulesets share it.
  private add(id: number): void {
    const { targets } = this.held[id]!;
    const fresh = targets.filter((target) => !this.byTarget.simple.has(target));
    this.byTarget.add(targets, this.hitOf(id));
    for (const target of fresh) if (this.byTarget.simple.has(target)) this.filter.insert(this.labels.hashOf(target));
  }

  private remove(id: number): void {
    const { targets } = this.held[id]!;
    const listed = targets.filter((target) => this.byTarget.simple.has(target));
    this.byTarget.remove(targets, this.hitOf(id));
    for (const target of listed) if (!this.byTarget.simple.has(target)) this.filter.delete(this.labels.hashOf(target));
  }
}
