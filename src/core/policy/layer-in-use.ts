import { ensure } from '../collections.js';
import type { Choices, Lookup, RuleIndex } from '../engine/lookup.js';
import { rulesetIn } from '../engine/shortcut.js';
import { Pattern } from '../patterns/pattern.js';
import { isSwitched, type Layer, mayLeaveSite, PACKAGED_LAYER, type Switches, switchKey, whyOff } from './layers.js';

/** Names the ruleset behind a decision, if anyone asks. */
export class RulesetSource {
  readonly kind = 'ruleset';

  constructor(
    private readonly from: LayerInUse,
    private readonly id: number,
  ) {}

  get layer(): string {
    return this.from.id;
  }

  get name(): string {
    return this.from.index.details(this.id).name;
  }
}

/** Whether a channel has a say on the URL that a lookup has read. */
export function scopeTest(scope: string | undefined): (lookup: Lookup) => boolean {
  let pattern: Pattern | undefined;
  return (lookup) => !scope || (pattern ??= new Pattern(scope)).surelyMatches(lookup.href());
}

/** A layer under one user's settings. What those mean for a ruleset is worked out on first use. */
export class LayerInUse implements Choices {
  readonly id: string;
  readonly index: RuleIndex;
  readonly mayLeaveSite: boolean;
  readonly onlyAdds: boolean;
  readonly hasSwitches: boolean;
  /** Undefined while every ruleset is as by default, which lets a lookup go by shortcuts alone. */
  readonly choices: Choices | undefined;
  readonly withdrawn: ReadonlySet<string> | undefined;
  private readonly scope: ((lookup: Lookup) => boolean) | undefined;
  private readonly known = new Map<number, { whyOff: string | undefined; isSwitched: boolean }>();

  constructor(
    layer: Layer,
    private readonly settings: { switches: Switches; mixedContent: boolean; crossSite: boolean },
  ) {
    this.id = layer.id;
    this.index = layer.index;
    this.onlyAdds = layer.onlyAdds === true;
    this.mayLeaveSite = settings.crossSite || mayLeaveSite(layer);
    this.hasSwitches = Object.keys(settings.switches).some((key) => key.startsWith(switchKey(layer.id, '')));
    this.choices = this.hasSwitches || settings.mixedContent ? this : undefined;
    this.withdrawn = layer.withdrawn?.size ? layer.withdrawn : undefined;
    this.scope = layer.scope ? scopeTest(layer.scope) : undefined;
  }

  isInScope(lookup: Lookup): boolean {
    return this.scope === undefined || this.scope(lookup);
  }

  whyOff(id: number): string | undefined {
    return this.about(id).whyOff;
  }

  /** Whether a ruleset that is on targets the host. */
  knows(lookup: Lookup): boolean {
    return lookup.hitsIn(this.index).some((hit) => this.isOn(rulesetIn(hit))) && this.isInScope(lookup);
  }

  /** Whether the user has switched a ruleset that targets the host. */
  isSwitchedFor(lookup: Lookup): boolean {
    return lookup.hitsIn(this.index).some((hit) => this.about(rulesetIn(hit)).isSwitched);
  }

  /** Whether the user has switched off a ruleset for the host, or one of theirs or a channel's excludes the URL. */
  rulesOut(lookup: Lookup): boolean {
    const isPackaged = this.id === PACKAGED_LAYER;
    if (this.onlyAdds || (isPackaged && !this.hasSwitches)) return false;
    return lookup.hitsIn(this.index).some((hit) => {
      const id = rulesetIn(hit);
      if (!this.isOn(id)) return this.about(id).isSwitched;
      return !isPackaged && this.index.body(id).excludes(lookup.href()) && this.isInScope(lookup);
    });
  }

  private isOn(id: number): boolean {
    return this.choices ? this.whyOff(id) === undefined : !this.index.isOff(id);
  }

  private about(id: number): { whyOff: string | undefined; isSwitched: boolean } {
    return ensure(this.known, id, () => {
      const { switches, mixedContent } = this.settings;
      const label = this.index.details(id);
      return {
        whyOff: whyOff(this.id, label, switches, mixedContent),
        isSwitched: isSwitched(this.id, label, switches, mixedContent),
      };
    });
  }
}
