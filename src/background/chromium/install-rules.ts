import { sha256Hex } from '../../core/bytes.js';
import { compileOverrides } from '../../core/dnr/compile.js';
import * as control from '../../core/dnr/control/settings-rules.js';
import type { DnrIndex } from '../../core/dnr/emit/static-files.js';
import { type Budget, type DnrRule, DYNAMIC_LIMITS, HOOK_ADDRESS, numbered } from '../../core/dnr/rule.js';
import { maskOf } from '../../core/dnr/control/variants.js';
import { RULES_INFO } from '../storage/packaged.js';
import type { State } from '../storage/snapshot.js';
import { HOOK } from './hook.js';
import { DYNAMIC_IDS, type IdRange, idsIn, sessionIds } from './rule-ids.js';

declare const __DNR_INDEX__: DnrIndex;
const INDEX = __DNR_INDEX__;
const dnr = chrome.declarativeNetRequest;

/** Dynamic and session rules share their limits. This much is kept for the control rules, the hook and its passes. */
const RESERVE = INDEX.hooks.length + 120;
const OVERRIDE_BUDGET: Budget = {
  rules: DYNAMIC_LIMITS.rules - RESERVE,
  regexes: DYNAMIC_LIMITS.regexes - RESERVE,
  redirects: DYNAMIC_LIMITS.redirects - RESERVE,
};

function forChrome(rules: DnrRule[], firstId: number): chrome.declarativeNetRequest.Rule[] {
  const withAddress = (rule: DnrRule): DnrRule => {
    const substitution = rule.action.type === 'redirect' ? rule.action.redirect.regexSubstitution : undefined;
    if (!substitution?.startsWith(HOOK_ADDRESS)) return rule;
    return {
      ...rule,
      action: { type: 'redirect', redirect: { regexSubstitution: substitution.replace(HOOK_ADDRESS, HOOK) } },
    };
  };
  return numbered(rules.map(withAddress), firstId) as chrome.declarativeNetRequest.Rule[];
}

/** Dynamic rules that are replaced together. `inputs` is all that `rules` depends on. */
interface Group {
  range: IdRange;
  inputs: unknown;
  rules(): DnrRule[];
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
  const [installed] = await dnr.getDynamicRules({ ruleIds: [range.first] });
  if (installed?.condition.urlFilter === marker.condition.urlFilter) return;
  await dnr.updateDynamicRules({
    removeRuleIds: idsIn(range),
    addRules: forChrome([marker, ...group.rules()], range.first),
  });
}

function controlGroup({ settings, lists }: State): Group {
  const rules = [
    ...(settings.enabled ? [] : control.offRules()),
    ...(settings.httpsOnly ? control.httpsOnlyRules() : []),
    ...(lists.length > 0 ? [control.listHookRule()] : []),
    ...control.exclusionRules(settings.exclusions),
    ...INDEX.hooks.filter(({ mask }) => mask & maskOf(settings)).map(({ rule }) => rule),
  ];
  return { range: DYNAMIC_IDS.control, inputs: rules, rules: () => rules };
}

function overrideGroup({ settings, layers, facts }: State): Group {
  const { switches } = settings;
  const releases = layers.map(({ id, scope }) => [id, scope, facts.releases.get(id)?.rulesets?.timestamp]);
  const isEmpty = facts.userRules.length === 0 && layers.length === 2 && Object.keys(switches).length === 0;
  const rules = (): DnrRule[] => {
    if (isEmpty) return [];
    const sources = layers.map(({ id, scope, lookup }) => ({ id, scope, rulesets: lookup.rulesets() }));
    return compileOverrides(sources, settings, OVERRIDE_BUDGET).rules.map(({ rule }) => rule);
  };
  // Storage gives keys back in its own order.
  const inputs = isEmpty || [facts.rulesRevision, releases, Object.entries(switches).sort(), maskOf(settings)];
  return { range: DYNAMIC_IDS.overrides, inputs, rules };
}

async function syncStatic({ settings }: State): Promise<void> {
  const enabled = await dnr.getEnabledRulesets();
  const wanted = INDEX.rulesets.filter(({ mask }) => mask & maskOf(settings)).map(({ id }) => id);
  const enableRulesetIds = wanted.filter((id) => !enabled.includes(id));
  const disableRulesetIds = enabled.filter((id) => !wanted.includes(id));
  if (enableRulesetIds.length + disableRulesetIds.length > 0)
    await dnr.updateEnabledRulesets({ enableRulesetIds, disableRulesetIds });
}

async function syncSession({ settings, facts: { session } }: State, isPrivate: boolean): Promise<void> {
  const range = sessionIds(isPrivate).exclusions;
  const rules = isPrivate
    ? control.exclusionRules(session.privateSites, session.privateTabs)
    : [
        ...control.exclusionRules(session.sites),
        ...control.workerExclusionRules([...settings.exclusions, ...session.sites]),
      ];
  await dnr.updateSessionRules({ removeRuleIds: idsIn(range), addRules: forChrome(rules, range.first) });
}

/** Makes Chromium's rules match the state. The ways out of a broken site go first, so that nothing else can hold them up. */
export async function installRules(state: State, isPrivate: boolean): Promise<void> {
  await syncSession(state, isPrivate);
  await syncDynamic(controlGroup(state));
  await syncStatic(state);
  await syncDynamic(overrideGroup(state));
}
