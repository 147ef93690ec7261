import { type CommonView, type Flag, FLAGS, type Level, LEVELS, type OptionsView } from '../../contract/views.js';
import { isPublicSuffix } from '../../core/public-suffixes.js';
import type { Background } from '../background.js';
import { lastOutcome } from '../channels/updater.js';
import { RULES_INFO } from '../storage/rules-info.js';
import type { State } from '../storage/snapshot.js';
import type { Caller } from './contract.js';

type Exclusions = CommonView['excludedSites'];

function exclusionsOf({ facts: { managed }, settings, session }: State, isPrivate: boolean): Exclusions {
  const groups = {
    session: [...session.sites, ...(isPrivate ? session.privateSites : [])],
    always: settings.excludedSites,
    managed: managed.exclusions,
  };
  // Where a site is in several groups, the most lasting one is shown.
  const kinds = new Map(
    Object.entries(groups).flatMap(([kind, sites]) => sites.map((site) => [site, kind as Exclusions[0]['kind']])),
  );
  return [...kinds]
    .map(([site, kind]) => ({ site, kind, isTooWide: isPublicSuffix(site) }))
    .sort((a, b) => (a.site < b.site ? -1 : 1));
}

function exceptionsOf({ settings, session }: State, isPrivate: boolean): CommonView['exceptions'] {
  const all = new Map<string, CommonView['exceptions'][0]>();
  for (const { host, isProvisional } of isPrivate ? session.privateTabExceptions : session.tabExceptions)
    if (!isProvisional) all.set(host, { host, until: 'tab' });
  for (const { host, until, renews } of settings.exceptions) all.set(host, { host, until: until ?? 'always', renews });
  return [...all.values()].sort((a, b) => (a.host < b.host ? -1 : 1));
}

export function levelsAllowedBy({ locks }: State): Level[] {
  const agrees = ([flag, value]: [string, boolean]): boolean =>
    (locks[flag as keyof State['locks']] ?? value) === value;
  return (Object.keys(LEVELS) as Level[]).filter((level) => Object.entries(LEVELS[level]).every(agrees));
}

export async function commonView({ store, stats }: Background, { isPrivate, maySave }: Caller): Promise<CommonView> {
  // A background for private windows alone counts nothing itself.
  await (store.platform.servesNormal ? stats.loaded() : stats.load());
  const { state } = store;
  const { managed, packaged } = state.facts;
  const { rulesets, bytes } = packaged.engine.stats();
  return {
    maySave,
    flags: Object.fromEntries(FLAGS.map((flag) => [flag, state.settings[flag]])) as Record<Flag, boolean>,
    locked: FLAGS.filter((flag) => flag in state.locks),
    level: state.settings.httpsOnly ? 'strict' : state.settings.askBeforeHttp ? 'all' : 'known',
    levels: levelsAllowedBy(state),
    excludedSites: exclusionsOf(state, isPrivate),
    exceptions: exceptionsOf(state, isPrivate),
    httpsOnlyExempt: state.settings.httpsOnlyExempt,
    allows: managed.allows,
    problems: [...store.problems.values(), ...managed.problems],
    stats: stats.view(),
    rules: { ...RULES_INFO, rulesets, bytes },
  };
}

export async function optionsView(background: Background, caller: Caller): Promise<OptionsView> {
  // Tabs may have closed, and their exceptions with them.
  await background.forgetClosed();
  await background.unknownHosts.workedSites.check();
  const state = await background.store.settled();
  const { userRules, releases, managed } = state.facts;
  const channels = state.settings.channels.map(async ({ id, name, url, scope, crossSite }) => {
    const { rulesets, bloom } = releases.get(id) ?? {};
    return {
      ...{ id, name, url, scope, crossSite },
      managed: managed.channels.some((channel) => channel.id === id),
      rulesets: rulesets && {
        timestamp: rulesets.timestamp,
        count: rulesets.engine.stats().rulesets,
        withdrawn: rulesets.withdrawn.size,
        elsewhere: rulesets.elsewhere ?? 0,
      },
      bloom: bloom && { timestamp: bloom.timestamp },
      outcome: await lastOutcome(id),
    };
  });
  const switched = Object.entries(state.settings.switches).map(([key, on]) => {
    const layer = key.slice(0, key.indexOf('/'));
    return {
      layer,
      name: key.slice(layer.length + 1),
      channel: state.channelName(layer),
      whyOff: on ? undefined : 'switched off',
    };
  });
  return {
    ...(await commonView(background, caller)),
    userRules: userRules.map(({ name, targets }) => ({
      name,
      targets: targets.slice(0, 3),
      targetCount: targets.length,
    })),
    switched,
    channels: await Promise.all(channels),
    hasHook: background.platform.hasHook,
  };
}
