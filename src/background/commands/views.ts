import browser from 'webextension-polyfill';
import { type CommonView, type Flag, FLAGS, type OptionsView } from '../../contract/views.js';
import { isTooWide } from '../../core/policy/http-hosts.js';
import type { Policy } from '../../core/policy/policy.js';
import { lastOutcome } from '../channels/updater.js';
import { levelsAllowedBy, type Managed } from '../settings/managed.js';
import { RULES_INFO } from '../storage/rules-info.js';
import type { Store } from '../settings/store.js';
import type { Stats } from '../storage/statistics.js';
import type { Caller } from './contract.js';

/** A yes that HTTP has not answered yet is not listed, and nor is the pass for Chrome's question. */
function allowancesOf({ settings }: Policy): CommonView['allowances'] {
  return settings.allowances
    .filter(({ reach, lifetime }) => reach !== 'address' && lifetime.kind !== 'pending')
    .map((one) => (isTooWide(one) ? { ...one, isTooWide: true } : one));
}

/** What Upshift has understood, which is not always what the administrator wrote. */
function policyInForce({ flags, allows, exclusions, httpHosts, helpText, channels }: Managed): OptionsView['policy'] {
  const entryOf = ({ host, reach, port }: Managed['httpHosts'][0]): string =>
    `${reach === 'domain' ? '[*.]' : ''}${host}${port === undefined ? '' : `:${port || 80}`}`;
  const values = {
    ...flags,
    ...(!allows.exceptions && { allowExceptions: false }),
    ...(!allows.exclusions && { allowExclusions: false }),
    ...{ exclusions, httpHosts: httpHosts.map(entryOf), helpText, channels: channels.map(({ name }) => name) },
  };
  return Object.entries(values)
    .map(([key, value]): [string, string] => [key, [value].flat().join(', ')])
    .filter(([, value]) => value);
}

export async function commonView(store: Store, stats: Stats, { mode, maySave }: Caller): Promise<CommonView> {
  // A background for private windows alone counts nothing itself.
  await (store.platform.servesNormal ? stats.loaded() : stats.load());
  const { state } = store;
  const { managed, packaged } = state.stored;
  const unread = state.stored.userSettings.unread
    .slice(0, 5)
    .map(({ reason }) => browser.i18n.getMessage('problemAllowance', reason));
  const { rulesets, bytes } = packaged.engine.stats();
  return {
    maySave,
    flags: Object.fromEntries(FLAGS.map((flag) => [flag, state.settings[flag]])) as Record<Flag, boolean>,
    locked: FLAGS.filter((flag) => flag in state.locks),
    pausedUntil: state.settings.pausedUntil,
    level: state.settings.level,
    levels: levelsAllowedBy(managed),
    allowances: allowancesOf(mode.policy()),
    allows: managed.allows,
    problems: [...(await store.allProblems()), ...managed.problems, ...unread],
    stats: stats.view(),
    rules: { ...RULES_INFO, rulesets, bytes },
  };
}

export async function optionsView(store: Store, stats: Stats, caller: Caller, hasHook: boolean): Promise<OptionsView> {
  const state = await store.settled();
  const { userRules, releases, managed } = state.stored;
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
    ...(await commonView(store, stats, caller)),
    userRules: userRules.map(({ name, targets }) => ({
      name,
      targets: targets.slice(0, 3),
      targetCount: targets.length,
    })),
    switched,
    channels: await Promise.all(channels),
    unreadCount: state.stored.userSettings.unread.length,
    policy: policyInForce(managed),
    hasHook,
  };
}
