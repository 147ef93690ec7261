import { unique } from '../../core/collections.js';
import type { EncodedEngine } from '../../core/engine/engine.js';
import type { RuleLookup } from '../../core/engine/lookup.js';
import { Policy } from '../../core/policy/policy.js';
import { type HostList, type Layer, PACKAGED_LAYER, USER_LAYER } from '../../core/policy/layers.js';
import type { Ruleset } from '../../core/rulesets/ruleset.js';
import type { Managed } from './managed.js';
import type { Releases } from './releases.js';
import type { Session } from './session.js';
import type { Channel, Settings } from './settings.js';

/** All that a decision depends on. */
export interface Facts {
  /** The user's own choices. */
  stored: Settings;
  userRules: Ruleset[];
  /** Changes whenever `userRules` do. */
  rulesRevision: string;
  managed: Managed;
  session: Session;
  releases: ReadonlyMap<string, Releases>;
  packaged: EncodedEngine;
}

/** The administrator's come first, and win. */
export function channelsOf({ managed, stored }: Pick<Facts, 'managed' | 'stored'>): Channel[] {
  const all = [...managed.channels, ...stored.channels];
  return all.filter(({ id }, i) => all.findIndex((other) => other.id === id) === i);
}

/** The facts at one moment, and the policies that follow from them. A change makes a new one. */
export class State {
  /** The user's choices under the administrator's. */
  readonly settings: Settings;
  readonly layers: Layer[];
  readonly lists: HostList[];
  private readonly normalPolicy: Policy;
  private readonly privatePolicy: Policy;

  constructor(
    readonly facts: Facts,
    userLookup: RuleLookup,
  ) {
    const { stored, managed, session, releases, packaged } = facts;
    const channels = channelsOf(facts);
    this.settings = {
      ...stored,
      ...managed.flags,
      channels,
      exclusions: unique([...managed.exclusions, ...stored.exclusions]),
    };
    const channelLayers = channels.flatMap(({ id, scope }) => {
      const lookup = releases.get(id)?.rulesets?.engine;
      return lookup ? { id, scope, lookup } : [];
    });
    this.layers = [{ id: USER_LAYER, lookup: userLookup }, ...channelLayers, { id: PACKAGED_LAYER, lookup: packaged }];
    this.lists = channels.flatMap(({ id, scope }) => {
      const filter = releases.get(id)?.bloom?.filter;
      return filter ? { id, scope, has: (host: string) => filter.has(host) } : [];
    });
    const policyWith = (sites: string[]): Policy =>
      new Policy({ ...this.settings, exclusions: [...this.settings.exclusions, ...sites] }, this.layers, this.lists);
    this.normalPolicy = policyWith(session.sites);
    this.privatePolicy =
      session.privateSites.length > 0 ? policyWith([...session.sites, ...session.privateSites]) : this.normalPolicy;
  }

  policy(isPrivate: boolean): Policy {
    return isPrivate ? this.privatePolicy : this.normalPolicy;
  }

  channelName(layer: string): string | undefined {
    return this.settings.channels.find(({ id }) => id === layer)?.name;
  }
}
