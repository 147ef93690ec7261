import { sha256Hex } from '../../../core/bytes.js';
import { allowanceRules, workerRules } from '../../../core/dnr/control/allowance-rules.js';
import { listHookRule } from '../../../core/dnr/control/fixed-rules.js';
import { levelRules } from '../../../core/dnr/control/level-rules.js';
import type { DnrIndex } from '../../../core/dnr/emit/static-files.js';
import { type Budget, type DnrRule, DYNAMIC_LIMITS, HOOK_ADDRESS, numbered } from '../../../core/dnr/rule.js';
import { knownHttpRules } from '../../../core/dnr/control/https-first-rules.js';
import { hostsWith, isLasting } from '../../../core/policy/allowances.js';
import { maskFor } from '../../../core/dnr/control/variants.js';
import { RULES_INFO } from '../../storage/rules-info.js';
import type { EffectiveSettings } from '../../settings/effective-settings.js';
import { loadParsers } from '../../load-parsers.js';
import { hookAddress } from './hook.js';
import { DYNAMIC_IDS, type IdRange, idsIn, sessionIds } from './rule-ids.js';
import { hasSiteAccess } from './site-access.js';

declare const __STATIC_RULESETS__: DnrIndex['rulesets'];
const isOfSiteList = ({ id }: { id: string }): boolean => id.startsWith('sites-');

/** Dynamic and session rules share their limits. This much is kept for the control rules, exceptions and passes. */
const RESERVE = 200;

async function packagedFile<T>(name: string): Promise<T> {
  return (await fetch(`/rules/${name}.json`)).json() as Promise<T>;
}

async function overrideBudget(state: EffectiveSettings): Promise<Budget> {
  const kept = RESERVE + (await packagedDynamicRules(state, true)).length;
  return {
    rules: DYNAMIC_LIMITS.rules - kept,
    regexes: DYNAMIC_LIMITS.regexes - kept,
    redirects: DYNAMIC_LIMITS.redirects - kept,
  };
}

/** What the packaged rules need beside them: the hook's rules, and those of the level. */
async function packagedDynamicRules(state: EffectiveSettings, hasAccess: boolean): Promise<DnrRule[]> {
  const { settings, stored, lists } = state;
  const hooks = await packagedFile<DnrIndex['hooks']>('hooks');
  const sparesKnownHttp = settings.level === 'all' && settings.siteList && hasAccess;
  const lower = {
    packaged: stored.packaged.engine,
    mixedContent: settings.mixedContent,
    hasBloomList: lists.length > 0,
  };
  return [
    ...hooks.filter(({ mask }) => mask & maskFor(settings)).map(({ rule }) => rule),
    ...levelRules(settings, hasAccess),
    ...(sparesKnownHttp ? knownHttpRules(stored.packaged.sites!.knownHttp.hosts(), lower) : []),
  ];
}

function forChrome(rules: DnrRule[], firstId: number): chrome.declarativeNetRequest.Rule[] {
  const withAddress = (rule: DnrRule): DnrRule => {
    const substitution = rule.action.type === 'redirect' ? rule.action.redirect.regexSubstitution : undefined;
    if (!substitution?.startsWith(HOOK_ADDRESS)) return rule;
    return {
      ...rule,
      action: { type: 'redirect', redirect: { regexSubstitution: substitution.replace(HOOK_ADDRESS, hookAddress()) } },
    };
  };
  return numbered(rules.map(withAddress), firstId) as chrome.declarativeNetRequest.Rule[];
}

/** Dynamic rules that are replaced together. `inputs` is all that `rules` depends on. */
interface Group {
  range: IdRange;
  inputs: unknown;
  rules(): Promise<DnrRule[]>;
}

/** A rule that matches nothing and holds a digest of its group's inputs, so that an unchanged group is not compiled again. */
async function markerFor({ inputs }: Group): Promise<DnrRule> {
  const digest = await sha256Hex(JSON.stringify([chrome.runtime.getManifest().version, RULES_INFO.id, inputs]));
  return { priority: 1, action: { type: 'allow' }, condition: { urlFilter: `|upshift:${digest}|` } };
}

/** Chromium applies one update whole or not at all, so the marker always tells the truth. */
async function syncDynamic(group: Group): Promise<void> {
  const { range } = group;
  const marker = await markerFor(group);
  const [installed] = await chrome.declarativeNetRequest.getDynamicRules({ ruleIds: [range.first] });
  if (installed?.condition.urlFilter === marker.condition.urlFilter) return;
  await chrome.declarativeNetRequest.updateDynamicRules({
    removeRuleIds: idsIn(range),
    addRules: forChrome([marker, ...(await group.rules())], range.first),
  });
}

function controlGroup(state: EffectiveSettings, hasAccess: boolean): Group {
  const { settings, lists } = state;
  const { enabled, level, allowances } = settings;
  const rules = [...(lists.length > 0 ? [listHookRule()] : []), ...allowanceRules(allowances.filter(isLasting), level)];
  const inputs = [
    rules,
    settings.siteList,
    maskFor(settings),
    enabled,
    level,
    hasAccess,
    hostsWith(allowances, 'guesses'),
  ];
  return {
    range: DYNAMIC_IDS.control,
    inputs,
    rules: async () => [...rules, ...(await packagedDynamicRules(state, hasAccess))],
  };
}

/** The worker holds only a filter. The names are in the packaged rules. */
async function listedHosts(): Promise<string[]> {
  const files = __STATIC_RULESETS__.filter(isOfSiteList);
  const rules = await Promise.all(files.map(({ id }) => packagedFile<DnrRule[]>(id)));
  // A host with very many labels has a rule of its own.
  const hostIn = (filter = ''): string[] => /(?:[\w-]+\.)+[\w-]+/.exec(filter.replaceAll('\\', ''))?.slice(0, 1) ?? [];
  return rules
    .flat()
    .flatMap(({ condition }) => condition.requestDomains ?? hostIn(condition.urlFilter ?? condition.regexFilter));
}

function overrideGroup(state: EffectiveSettings): Group {
  const { settings, layers, stored } = state;
  const { switches, siteList } = settings;
  const exempt = settings.level === 'strict' ? hostsWith(settings.allowances, 'guesses') : [];
  const releases = layers.map(({ id, scope, crossSite, withdrawn, onlyAdds }) => [
    id,
    onlyAdds,
    scope,
    crossSite,
    withdrawn?.size,
    stored.releases.get(id)?.rulesets?.timestamp,
  ]);
  const isEmpty = layers.length === 1 && Object.keys(switches).length === 0 && exempt.length === 0;
  const rules = async (): Promise<DnrRule[]> => {
    if (isEmpty) return [];
    const { compileOverrides, shadowsSites } = await loadParsers();
    const sources = layers.map(({ index, ...layer }) => ({ ...layer, rulesets: index.rulesets() }));
    const list = siteList ? stored.packaged.sites : undefined;
    const sites = list && {
      has: (host: string) => list.has(host),
      hosts: shadowsSites(sources).length > 0 ? await listedHosts() : [],
    };
    return compileOverrides(sources, settings, await overrideBudget(state), sites);
  };
  // Storage gives keys back in its own order.
  const inputs = isEmpty || [
    stored.rulesRevision,
    releases,
    Object.entries(switches).sort(),
    maskFor(settings),
    siteList,
    settings.level,
    exempt,
  ];
  return { range: DYNAMIC_IDS.overrides, inputs, rules };
}

async function syncStatic(state: EffectiveSettings): Promise<void> {
  const { settings } = state;
  const enabled = await chrome.declarativeNetRequest.getEnabledRulesets();
  const wanted = __STATIC_RULESETS__
    .filter((one) => one.mask & maskFor(settings) && (settings.siteList || !isOfSiteList(one)))
    .map(({ id }) => id);
  const enableRulesetIds = wanted.filter((id) => !enabled.includes(id));
  const disableRulesetIds = enabled.filter((id) => !wanted.includes(id));
  if (enableRulesetIds.length + disableRulesetIds.length > 0)
    await chrome.declarativeNetRequest.updateEnabledRulesets({ enableRulesetIds, disableRulesetIds });
}

function sessionRulesFor(state: EffectiveSettings, isPrivate: boolean, privateTabs: number[]): DnrRule[] {
  const { level, allowances } = state.settings;
  const own = allowances.filter((one) => Boolean(one.isPrivate) === isPrivate);
  return [
    ...allowanceRules(
      own.filter((one) => !isLasting(one)),
      level,
      privateTabs,
    ),
    ...(isPrivate ? [] : workerRules(own, level)),
  ];
}

/** Gives what makes Chromium's rules match the settings. The ways out of a broken site go first, so that nothing can hold them up. */
export function ruleInstaller(isPrivate: boolean): (state: EffectiveSettings) => Promise<void> {
  /** The session rules that this worker last installed. A change of rules empties Chromium's cache for Back and Forward. */
  let installed: string | undefined;
  return async (state) => {
    const range = sessionIds(isPrivate).settings;
    const privateTabs = isPrivate ? (await chrome.tabs.query({})).map(({ id }) => id!) : [];
    const rules = sessionRulesFor(state, isPrivate, privateTabs);
    // The private worker's rules can be removed behind its back.
    if (isPrivate || JSON.stringify(rules) !== installed)
      await chrome.declarativeNetRequest.updateSessionRules({
        removeRuleIds: idsIn(range),
        addRules: forChrome(rules, range.first),
      });
    installed = JSON.stringify(rules);
    // All other rules hold for both kinds of window, and have one writer.
    if (isPrivate) return;
    await syncDynamic(controlGroup(state, await hasSiteAccess()));
    await syncStatic(state);
    await syncDynamic(overrideGroup(state));
  };
}
