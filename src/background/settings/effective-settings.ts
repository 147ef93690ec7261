import { groupBy } from '../../core/collections.js';
import type { RuleIndex } from '../../core/engine/lookup.js';
import { type Allowance, endOf, keyOf } from '../../core/policy/allowances.js';
import { endsWithHttps } from '../../core/policy/consent.js';
import type { RuleSource } from '../../core/policy/decision.js';
import { type HostList, type Layer, PACKAGED_LAYER, sourceKindOf, USER_LAYER } from '../../core/policy/layers.js';
import { type Level, LEVELS } from '../../core/policy/levels.js';
import { Policy } from '../../core/policy/policy.js';
import type { Ruleset } from '../../core/rulesets/ruleset.js';
import { inSourceOrder } from '../../core/sources/order.js';
import type { Cause } from '../../contract/views.js';
import { levelsAllowedBy, locksOf, type Managed, managedAllowances } from './managed.js';
import type { Packaged } from '../storage/packaged.js';
import type { Releases } from '../channels/stored-releases.js';
import type { Session } from './session.js';
import type { Channel, Settings } from './schema.js';

/** All that a decision depends on. */
export interface StoredState {
  /** The user's own choices. */
  userSettings: Settings;
  userRules: Ruleset[];
  /** Changes whenever `userRules` do. */
  rulesRevision: string;
  managed: Managed;
  session: Session;
  releases: ReadonlyMap<string, Releases>;
  packaged: Packaged;
}

/** The administrator's come first, and win. */
export function channelsOf({ managed, userSettings }: Pick<StoredState, 'managed' | 'userSettings'>): Channel[] {
  const all = [...managed.channels, ...userSettings.channels];
  return all.filter(({ id }, i) => all.findIndex((other) => other.id === id) === i);
}

export function unexpired(allowances: Allowance[]): Allowance[] {
  const now = Date.now();
  return allowances.filter((one) => endOf(one) > now);
}

/** The user's own allowances, of every lifetime. */
export function allowancesIn({ userSettings, session }: Pick<StoredState, 'userSettings' | 'session'>): Allowance[] {
  return unexpired([...userSettings.allowances, ...session.allowances]);
}

export const PAUSE_MS = 3600_000;

/** Undefined once it is over. A clock that has been set back must not make it longer. */
export function endOfPause({ pausedUntil = 0 }: Settings): number | undefined {
  const left = pausedUntil - Date.now();
  return left > 0 && left <= PAUSE_MS ? pausedUntil : undefined;
}

function withChecks(stored: StoredState): Allowance[] {
  const doubted = new Set(stored.session.checks.filter((check) => check.triesHttpsFirst).map(({ key }) => key));
  const triesHttpsFirst = (one: Allowance): true | undefined =>
    (doubted.size > 0 && one.reach === 'host' && endsWithHttps(one) && doubted.has(keyOf(one))) || undefined;
  return allowancesIn(stored).map((one) => ({ ...one, triesHttpsFirst: triesHttpsFirst(one) }));
}

/** The user's level if it is allowed, and else the nearest one, below it if there is one. */
function levelAmong(levels: Level[], wanted: Level): Level {
  return levels.findLast((level) => LEVELS.indexOf(level) <= LEVELS.indexOf(wanted)) ?? levels[0]!;
}

/** What is stored at one moment, and the policies that follow from it. A change makes a new one. */
export class EffectiveSettings {
  /** The user's choices under the administrator's, with all allowances. What is forbidden stays stored, but has no effect. */
  readonly settings: Settings;
  readonly locks: ReturnType<typeof locksOf>;
  readonly layers: Layer[];
  readonly lists: HostList[];
  private readonly policies: Policy[] = [];

  constructor(
    readonly stored: StoredState,
    userIndex: RuleIndex,
  ) {
    const { userSettings, managed, releases, packaged } = stored;
    const isLocked = !managed.allows.exceptions;
    const channels = channelsOf(stored);
    this.locks = locksOf(managed);
    const pausedUntil = 'enabled' in this.locks ? undefined : endOfPause(userSettings);
    this.settings = {
      ...userSettings,
      ...(pausedUntil && { enabled: false }),
      pausedUntil,
      ...this.locks,
      ...(!packaged.sites && { siteList: false }),
      // A switch takes its ruleset's hosts off the site list.
      ...(isLocked && { switches: {} }),
      level: levelAmong(levelsAllowedBy(managed), userSettings.level),
      channels,
      allowances: [...managedAllowances(managed), ...withChecks(stored).filter((one) => this.permits(one))],
    };
    const own = stored.userRules.length > 0 ? [{ id: USER_LAYER, index: userIndex, onlyAdds: isLocked }] : [];
    const channelLayers = channels.flatMap(({ id, scope, crossSite }): Layer[] => {
      const release = releases.get(id)?.rulesets;
      const onlyAdds = isLocked && !managed.channels.some((channel) => channel.id === id);
      const withdrawn = onlyAdds ? undefined : release?.withdrawn;
      return release ? [{ id, scope, crossSite, index: release.engine, withdrawn, onlyAdds }] : [];
    });
    const layers: Layer[] = [...own, ...channelLayers, { id: PACKAGED_LAYER, index: packaged.engine }];
    this.layers = inSourceOrder(Object.fromEntries(groupBy(layers, sourceKindOf)));
    this.lists = channels.flatMap(({ id, scope }) => {
      const filter = releases.get(id)?.bloom?.filter;
      return filter ? { id, scope, has: (host: string) => filter.has(host) } : [];
    });
  }

  /** Whether the administrator lets users have such an allowance. */
  permits({ reach }: Pick<Allowance, 'reach'>): boolean {
    return this.stored.managed.allows[reach === 'site' ? 'exclusions' : 'exceptions'];
  }

  policy(isPrivate: boolean): Policy {
    return (this.policies[Number(isPrivate)] ??= this.makePolicy(isPrivate));
  }

  /** Whether a rule or a list upgrades the host, whatever the user has allowed. */
  knowsHttpsOf(host: string): boolean {
    const lists = { sites: this.stored.packaged.sites, blooms: this.lists };
    const sourcesAlone = new Policy(
      { ...this.settings, enabled: true, level: 'known', allowances: [] },
      this.layers,
      lists,
    );
    // The rulesets of hosts that serve only files, such as ajax.googleapis.com, often exclude the front page.
    return ['', 'file'].some((path) => sourcesAlone.decide(`http://${host}/${path}`).kind !== 'leave');
  }

  channelName(layer: string): string | undefined {
    return this.settings.channels.find(({ id }) => id === layer)?.name;
  }

  causeOf(source: RuleSource): Cause {
    const name = source.kind === 'ruleset' ? source.name : source.kind === 'list' ? this.channelName(source.layer) : '';
    return { source: source.kind, name: name ?? '', isOwn: source.kind === 'ruleset' && source.layer === USER_LAYER };
  }

  private makePolicy(isPrivate: boolean): Policy {
    const allowances = this.settings.allowances.filter((one) => isPrivate || !one.isPrivate);
    return new Policy({ ...this.settings, allowances }, this.layers, {
      sites: this.stored.packaged.sites,
      blooms: this.lists,
    });
  }
}
