import type { RuleIndex } from '../engine/lookup.js';
import { offReason, type RulesetLabel } from '../rulesets/ruleset.js';
import type { SourceKind } from '../sources/order.js';

export const USER_LAYER = 'user';
export const PACKAGED_LAYER = 'packaged';

export function sourceKindOf({ id, onlyAdds }: Pick<Layer, 'id' | 'onlyAdds'>): SourceKind {
  if (onlyAdds) return 'addedRules';
  return id === USER_LAYER ? 'ownRules' : id === PACKAGED_LAYER ? 'packagedRules' : 'channelRules';
}

/** One source of rulesets: the user's, a channel's, or the packaged ones. */
export interface Layer {
  id: string;
  index: RuleIndex;
  /** A pattern; the layer has no say on a URL that it does not match. */
  scope?: string | undefined;
  /** Whether its rules may lead to another site whatever the settings. */
  crossSite?: boolean | undefined;
  /** Hosts on which the site list, the packaged rulesets and Bloom lists have no say. */
  withdrawn?: ReadonlySet<string> | undefined;
  /** It is the user's, under an administrator who allows no exceptions. It can upgrade more, and never less. */
  onlyAdds?: boolean | undefined;
}

/** A channel's Bloom list. */
export interface HostList {
  id: string;
  has(host: string): boolean;
  scope?: string | undefined;
}

/** The user's choices for single rulesets, by `switchKey`. */
export type Switches = Readonly<Record<string, boolean>>;

export function switchKey(layer: string, name: string): string {
  return `${layer}/${name}`;
}

export function mayLeaveSite({ id, crossSite }: Pick<Layer, 'id' | 'crossSite'>): boolean {
  return id === USER_LAYER || crossSite === true;
}

/** Why a ruleset is off for this user; undefined if it is on. */
export function whyOff(
  layer: string,
  ruleset: RulesetLabel,
  switches: Switches,
  mixedContent: boolean,
): string | undefined {
  const choice = switches[switchKey(layer, ruleset.name)];
  if (choice === undefined) return offReason(ruleset, mixedContent);
  return choice ? undefined : 'switched off';
}

/** Whether the user's switch turns a ruleset away from its default. One that agrees with the default counts as none. */
export function isSwitched(layer: string, ruleset: RulesetLabel, switches: Switches, mixedContent: boolean): boolean {
  const choice = switches[switchKey(layer, ruleset.name)];
  return choice !== undefined && choice !== (offReason(ruleset, mixedContent) === undefined);
}
