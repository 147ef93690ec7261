import { unique } from '../../core/collections.js';
import type { RuleIndex } from '../../core/engine/lookup.js';
import type { RuleSource } from '../../core/policy/decision.js';
import { type HostList, type Layer, PACKAGED_LAYER, USER_LAYER } from '../../core/policy/layers.js';
import { Policy } from '../../core/policy/policy.js';
import type { Ruleset } from '../../core/rulesets/ruleset.js';
import type { Cause } from '../../contract/views.js';
import type { Managed } from './managed.js';
import type { Packaged } from './packaged.js';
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
  packaged: Packaged;
}

/** The administrator's come first, and win. */
export function channelsOf({ managed, stored }: Pick<Facts, 'managed' | 'stored'>): Channel[] {
  const all = [...managed.channels, ...stored.channels];
  return all.filter(({ id }, i) => all.findIndex((other) => other.id === id) === i);
}

export function unexpired(exceptions: Settings['exceptions']): Settings['exceptions'] {
  return exceptions.filter(({ until }) => until === null || until > Date.now());
}

/** The facts at one moment, and the policies that follow from them. A change makes a new one. */
export class State {
  /** The user's choices under the administrator's. What is forbidden stays stored, but has no effect. */
  readonly settings: Settings;
  readonly locks: Managed['flags'];
  readonly session: Session;
  readonly layers: Layer[];
  readonly lists: HostList[];
  private readonly policies: Policy[] = [];

  constructor(
    readonly facts: Facts,
    userIndex: RuleIndex,
  ) {
    const { stored, managed, session, releases, packaged } = facts;
    const { allows } = managed;
    const channels = channelsOf(facts);
    // Users who may not say yes to HTTP are asked only if the administrator wants that.
    this.locks = { ...(!allows.exceptions && { askBeforeHttp: false }), ...managed.flags };
    this.settings = {
      ...stored,
      ...this.locks,
      ...(!packaged.sites && { siteList: false }),
      channels,
      excludedSites: unique([...managed.exclusions, ...(allows.exclusions ? stored.excludedSites : [])]),
      exceptions: allows.exceptions ? unexpired(stored.exceptions) : [],
      httpsOnlyExempt: allows.exceptions ? stored.httpsOnlyExempt : [],
    };
    this.session = {
      ...session,
      ...(!allows.exclusions && { sites: [], privateSites: [] }),
      ...(!allows.exceptions && { tabExceptions: [], privateTabExceptions: [] }),
    };
    const channelLayers = channels.flatMap(({ id, scope, crossSite }) => {
      const release = releases.get(id)?.rulesets;
      return release ? { id, scope, crossSite, index: release.engine, withdrawn: release.withdrawn } : [];
    });
    const own = facts.userRules.length > 0 ? [{ id: USER_LAYER, index: userIndex }] : [];
    this.layers = [...own, ...channelLayers, { id: PACKAGED_LAYER, index: packaged.engine }];
    this.lists = channels.flatMap(({ id, scope }) => {
      const filter = releases.get(id)?.bloom?.filter;
      return filter ? { id, scope, has: (host: string) => filter.has(host) } : [];
    });
  }

  policy(isPrivate: boolean): Policy {
    return (this.policies[Number(isPrivate)] ??= this.makePolicy(isPrivate));
  }

  channelName(layer: string): string | undefined {
    return this.settings.channels.find(({ id }) => id === layer)?.name;
  }

  causeOf(source: RuleSource): Cause {
    const name = source.kind === 'ruleset' ? source.name : source.kind === 'list' ? this.channelName(source.layer) : '';
    return { source: source.kind, name: name ?? '', isOwn: source.kind === 'ruleset' && source.layer === USER_LAYER };
  }

  private makePolicy(isPrivate: boolean): Policy {
    const { settings, session } = this;
    const excludedSites = [...settings.excludedSites, ...session.sites, ...(isPrivate ? session.privateSites : [])];
    const exceptions = [...settings.exceptions, ...session.tabExceptions, ...session.privateTabExceptions];
    return new Policy({ ...settings, excludedSites, exceptions }, this.layers, {
      sites: this.facts.packaged.sites,
      blooms: this.lists,
    });
  }
}
