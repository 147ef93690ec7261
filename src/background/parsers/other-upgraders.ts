import * as v from 'valibot';
import { messageOf } from '../../core/errors.js';
import { siteFromInput } from '../../core/host.js';
import { LASTS_MS, throughDayOf } from '../../core/policy/allowances.js';
import { PACKAGED_LAYER, switchKey, USER_LAYER } from '../../core/policy/layers.js';
import { parseRulesets } from '../../core/readers/parse.js';
import { offReason, simpleRuleset, type Ruleset } from '../../core/rulesets/ruleset.js';
import { conform } from '../../core/schema.js';
import type { Channel, Settings } from '../settings/schema.js';
import { permanent, permanentException } from '../settings/stored-allowances.js';
import { validChannel } from './releases.js';

type SkipKind = 'broken' | 'off' | 'unknownRuleset' | 'retiredChannel' | 'private' | 'expired';

/** What another upgrader's settings add to the user's. */
export interface Additions extends Pick<Settings, 'allowances' | 'switches' | 'mixedContent'> {
  from: string;
  isStrict: boolean;
  rulesets: Ruleset[];
  channels: Channel[];
  skips: [kind: SkipKind, detail: string][];
}

/** Older versions stored switches as text. */
const Switch = v.union([
  v.boolean(),
  v.pipe(
    v.picklist(['true', 'false']),
    v.transform((text) => text === 'true'),
  ),
]);
const Switches = v.nullish(v.record(v.string(), v.unknown()), {});
const List = v.nullish(v.array(v.unknown()), []);

const Everywhere = v.object({
  globalEnabled: v.nullish(Switch),
  httpNowhere: v.nullish(Switch),
  enableMixedRulesets: v.nullish(Switch),
  disabledList: List,
  ruleActiveStates: Switches,
  userRules: List,
  legacy_custom_rulesets: List,
  debugging_rulesets: v.nullish(v.string(), ''),
  update_channels: List,
  // The settings file of 2017.
  prefs: v.nullish(v.object({ http_nowhere_enabled: v.nullish(Switch), global_enabled: v.nullish(Switch) })),
  rule_toggle: Switches,
  custom_rulesets: List,
});
const FirstUserRule = v.object({ host: v.string(), urlMatcher: v.string(), redirectTo: v.string() });
const UpdateChannel = v.object({
  name: v.string(),
  jwk: v.unknown(),
  update_path_prefix: v.string(),
  scope: v.nullish(v.string(), ''),
});

const Httpz = v.object({ whitelist: Switches, incognitoWhitelist: Switches, knownSecure: Switches, ignored: Switches });

function nothingFrom(from: string): Additions {
  return {
    from,
    isStrict: false,
    mixedContent: false,
    allowances: [],
    switches: {},
    rulesets: [],
    channels: [],
    skips: [],
  };
}

/** One broken entry is skipped, and the others still count. */
async function each<T>(items: readonly T[], { skips }: Additions, add: (item: T) => unknown): Promise<void> {
  for (const item of items) {
    try {
      await add(item);
    } catch (error) {
      skips.push(['broken', messageOf(error)]);
    }
  }
}

async function readEverywhere(value: unknown, packaged: () => Ruleset[]): Promise<Additions> {
  const old = conform(Everywhere, value, "HTTPS Everywhere's settings");
  const all = nothingFrom('HTTPS Everywhere');
  all.isStrict = (old.httpNowhere ?? old.prefs?.http_nowhere_enabled) === true;
  all.mixedContent = old.enableMixedRulesets === true;
  if ((old.globalEnabled ?? old.prefs?.global_enabled) === false) all.skips.push(['off', '']);
  await each(old.disabledList, all, (host) =>
    all.allowances.push(permanent(siteFromInput(conform(v.string(), host, 'a site')), 'site')),
  );

  const addRules = (text: string): unknown =>
    all.rulesets.push(...parseRulesets(text, { onProblem: ({ reason }) => all.skips.push(['broken', reason]) }));
  await each(old.userRules, all, (rule) => {
    const json = v.is(FirstUserRule, rule)
      ? { name: rule.host, target: [rule.host], rule: [{ from: rule.urlMatcher, to: rule.redirectTo }] }
      : rule;
    addRules(JSON.stringify([json]));
  });
  const xml = [...old.legacy_custom_rulesets, ...old.custom_rulesets, old.debugging_rulesets.trim()].filter(Boolean);
  await each(xml, all, (text) => addRules(conform(v.pipe(v.string(), v.includes('<')), text, 'a custom ruleset')));

  const states = Object.entries({ ...old.rule_toggle, ...old.ruleActiveStates });
  const known = new Map((states.length > 0 ? packaged() : []).map((ruleset) => [ruleset.name, ruleset]));
  await each(states, all, ([name, state]) => {
    const own = all.rulesets.find((ruleset) => ruleset.name === name);
    const ruleset = own ?? known.get(name);
    if (!ruleset) return void all.skips.push(['unknownRuleset', name]);
    const on = conform(Switch, state, name);
    // A switch also takes the ruleset's hosts off the site list, so one that changes nothing is not kept.
    if (on !== (offReason(ruleset) === undefined))
      all.switches[switchKey(own ? USER_LAYER : PACKAGED_LAYER, name)] = on;
  });

  await each(old.update_channels, all, async (item) => {
    const { name, jwk, update_path_prefix: url, scope } = conform(UpdateChannel, item, 'a channel');
    if (/^https:\/\/(?:www\.)?https-rulesets\.org\//.test(url)) all.skips.push(['retiredChannel', name]);
    else
      all.channels.push(
        await validChannel({ name, url, scope, key: typeof jwk === 'string' ? jwk : JSON.stringify(jwk ?? {}) }),
      );
  });
  return all;
}

async function readHttpz(value: unknown): Promise<Additions> {
  const old = conform(Httpz, value, "HTTPZ's settings");
  const all = nothingFrom('HTTPZ');
  await each(Object.keys(old.whitelist), all, (host) => all.allowances.push(permanent(siteFromInput(host), 'site')));
  for (const host of Object.keys(old.incognitoWhitelist)) all.skips.push(['private', host]);
  const secure: string[] = [];
  await each(Object.keys(old.knownSecure), all, (host) => secure.push(siteFromInput(host)));
  if (secure.length > 0) all.rulesets.push(simpleRuleset(secure, 'HTTPZ'));
  // The time is when HTTPS last failed there.
  await each(Object.entries(old.ignored), all, ([host, time]) => {
    const until = Math.round(Math.min(conform(v.number(), time, host), Date.now())) + LASTS_MS;
    const lifetime = throughDayOf(until, false);
    if (until > Date.now())
      all.allowances.push({ host: siteFromInput(host), reach: 'host', twin: true, lifetime, cause: 'failure' });
    else all.skips.push(['expired', host]);
  });
  return all;
}

/** The browsers' own policy, as Chrome's file holds it or under Firefox's `policies`. */
async function readAllowlist(entries: unknown): Promise<Additions> {
  const all = nothingFrom('HttpAllowlist');
  await each(conform(v.array(v.unknown()), entries, 'HttpAllowlist'), all, (item) =>
    all.allowances.push(permanentException(conform(v.string(), item, 'an entry'))),
  );
  return all;
}

/** Many extensions have a `whitelist`. HTTPZ's is no list, but maps each host to a value. */
function isHttpz(value: object): boolean {
  const ownKeys = ['incognitoWhitelist', 'knownSecure', 'ignorePeriod', 'rememberSecureSites', 'autoDowngrade'];
  const isMap = (list: unknown): boolean => typeof list === 'object' && list !== null && !Array.isArray(list);
  return (
    ownKeys.some((key) => key in value) ||
    Object.entries(value).some(([key, list]) => key in Httpz.entries && isMap(list))
  );
}

/** Undefined unless the value is HTTPS Everywhere's or HTTPZ's settings, or a browser's list of HTTP hosts. */
export async function readOtherUpgrader(value: unknown, packaged: () => Ruleset[]): Promise<Additions | undefined> {
  if (typeof value !== 'object' || value === null || 'formatVersion' in value) return undefined;
  const policies = 'policies' in value ? value.policies : value;
  if (v.is(v.looseObject({}), policies) && 'HttpAllowlist' in policies) return readAllowlist(policies.HttpAllowlist);
  // Keys with ordinary names, such as `prefs`, do not tell whose file it is.
  const isOwnKey = (key: string): boolean => !['prefs', 'userRules'].includes(key) && key in value;
  if (Object.keys(Everywhere.entries).some(isOwnKey)) return readEverywhere(value, packaged);
  return isHttpz(value) ? readHttpz(value) : undefined;
}
