import browser from 'webextension-polyfill';
import { hostOf, isWithin } from '../../core/host.js';
import type { Policy } from '../../core/policy/policy.js';
import { isPortalProbe } from '../../core/policy/exemptions.js';
import { siteOf } from '../../core/policy/registrable-domain.js';
import {
  type CommonView,
  type Flag,
  FLAGS,
  type OptionsView,
  type PageView,
  type PopupView,
  type RulesetView,
  WARNING_PAGE,
} from '../../pages/messages.js';
import type { Activity } from '../activity/activity.js';
import { RULES_INFO } from '../storage/packaged.js';
import type { State } from '../storage/snapshot.js';
import type { Store } from '../storage/store.js';
import type { TabRecord } from '../activity/tab-records.js';
import { isWebUrl } from '../activity/toolbar.js';
import { lastOutcome } from '../channels/updater.js';

type Exclusions = CommonView['exclusions'];

function exclusionsOf({ facts: { managed, stored, session } }: State, isPrivate: boolean): Exclusions {
  const groups = {
    session: [...session.sites, ...(isPrivate ? session.privateSites : [])],
    always: stored.exclusions,
    managed: managed.exclusions,
  };
  // Where a site is in several groups, the most lasting one is shown.
  const kinds = new Map(
    Object.entries(groups).flatMap(([kind, sites]) => sites.map((site) => [site, kind as Exclusions[0]['kind']])),
  );
  return [...kinds].map(([site, kind]) => ({ site, kind })).sort((a, b) => (a.site < b.site ? -1 : 1));
}

async function commonView(store: Store, activity: Activity, isPrivate: boolean): Promise<CommonView> {
  const { state } = store;
  const { managed, packaged } = state.facts;
  // Chromium's private worker counts nothing itself.
  if (!store.platform.servesNormal) await activity.stats.load();
  const { rulesets, bytes } = packaged.stats();
  return {
    flags: Object.fromEntries(FLAGS.map((flag) => [flag, state.settings[flag]])) as Record<Flag, boolean>,
    locked: FLAGS.filter((flag) => flag in managed.flags),
    exclusions: exclusionsOf(state, isPrivate),
    problems: [...store.problems.values(), ...managed.problems],
    stats: activity.stats.view(),
    rules: { ...RULES_INFO, rulesets, bytes },
  };
}

function rulesetsFor(hosts: string[], state: State, policy: Policy): RulesetView[] {
  const views = new Map<string, RulesetView>();
  for (const host of hosts) {
    for (const { id: layer, lookup } of state.layers) {
      for (const ruleset of lookup.candidates(host)) {
        const { name } = ruleset;
        views.set(`${layer} ${name}`, {
          layer,
          name,
          channel: state.channelName(layer),
          whyOff: policy.whyOff(layer, ruleset),
        });
      }
    }
  }
  return [...views.values()];
}

function pageView(
  tab: browser.Tabs.Tab,
  record: TabRecord,
  state: State,
  exclusions: Exclusions,
): PageView | undefined {
  const showsWarning = tab.url === undefined || tab.url.startsWith(browser.runtime.getURL(WARNING_PAGE));
  const failed = showsWarning ? record.failed : undefined;
  const address = failed?.from ?? tab.url;
  if (!isWebUrl(address)) return undefined;
  const url = new URL(address);
  const host = hostOf(url);
  const policy = state.policy(tab.incognito);
  const covering = exclusions.filter(({ site }) => isWithin(host, site));
  const plain = policy.decide(`http://${url.host}/`);
  const hasRule = plain.kind !== 'leave' && plain.source.kind !== 'https-only';
  return {
    requested: failed?.from ?? (record.url === address ? record.pageUpgrade?.from : undefined) ?? address,
    host,
    site: siteOf(host),
    security: failed ? 'failed' : url.protocol === 'http:' ? 'insecure' : record.pageUpgrade ? 'upgraded' : 'secure',
    exclusion: covering.find(({ kind }) => kind === 'managed') ?? covering[0],
    canAlwaysUpgrade:
      !hasRule && !url.port && covering.length === 0 && state.settings.enabled && !isPortalProbe(url.href, host),
    rulesets: rulesetsFor([host, ...record.hosts.map(([upgraded]) => upgraded)], state, policy),
    upgraded: record.hosts,
  };
}

export async function popupView(
  store: Store,
  activity: Activity,
  tabId: number,
  isPrivate: boolean,
): Promise<PopupView> {
  const common = await commonView(store, activity, isPrivate);
  const tab = await browser.tabs.get(tabId).catch(() => undefined);
  const record = activity.tabs.get(tabId);
  return { ...common, tabCount: record.count, page: tab && pageView(tab, record, store.state, common.exclusions) };
}

export async function optionsView(store: Store, activity: Activity, isPrivate: boolean): Promise<OptionsView> {
  const { state } = store;
  const { userRules, releases, managed } = state.facts;
  const channels = state.settings.channels.map(async ({ id, name, url, scope }) => {
    const { rulesets, bloom } = releases.get(id) ?? {};
    return {
      ...{ id, name, url, scope },
      managed: managed.channels.some((channel) => channel.id === id),
      rulesets: rulesets && { timestamp: rulesets.timestamp, count: rulesets.engine.stats().rulesets },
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
    ...(await commonView(store, activity, isPrivate)),
    userRules: userRules.map(({ name, targets }) => ({
      name,
      targets: targets.slice(0, 3),
      targetCount: targets.length,
    })),
    switched,
    channels: await Promise.all(channels),
    hasHook: store.platform.hasHook,
  };
}
