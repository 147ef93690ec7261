import * as v from 'valibot';
import { LEVELS } from '../../core/policy/levels.js';
import { DEFAULT_POLICY } from '../../core/policy/policy.js';
import type { Ruleset } from '../../core/rulesets/ruleset.js';
import { conform, Count, requireFormat } from '../../core/schema.js';
import { type ReadAllowances, readAllowances, readOldLists, storedAllowance } from './stored-allowances.js';

/** What users store. A change to these shapes needs a new version and a migration. */
const SETTINGS_FORMAT = 5;
const RULES_FORMAT = 1;

/** The key of what the option `rememberSites` has learnt. */
export const WORKED_SITES = 'workedSites';

const Texts = v.array(v.string());
/** Each is read by itself, so that one that makes no sense does not cost the others. */
const Entries = v.array(v.unknown());
const Channel1 = v.object({
  id: v.string(),
  name: v.string(),
  url: v.string(),
  key: v.object({ kty: v.literal('RSA'), n: v.string(), e: v.string() }),
  scope: v.string(),
});
export const Channel = v.object({ ...Channel1.entries, crossSite: v.boolean() });
export type Channel = v.InferOutput<typeof Channel>;

const Settings1 = v.object({
  formatVersion: Count,
  enabled: v.boolean(),
  httpsOnly: v.boolean(),
  crossSite: v.boolean(),
  mixedContent: v.boolean(),
  secureCookies: v.boolean(),
  exclusions: Entries,
  switches: v.record(v.string(), v.boolean()),
  channels: v.array(Channel1),
});

const Settings2 = v.object({
  ...Settings1.entries,
  channels: v.array(Channel),
  siteList: v.boolean(),
  exceptions: Entries,
  httpsOnlyExempt: Entries,
});

const Settings3 = v.object({
  ...Settings2.entries,
  askBeforeHttp: v.boolean(),
  /** Whether the popup has yet to offer the level "All sites". */
  offersAllSites: v.boolean(),
  rememberSites: v.boolean(),
  showBadge: v.boolean(),
});

const Choices = v.object({
  ...v.omit(Settings3, ['httpsOnly', 'askBeforeHttp', 'exclusions', 'exceptions', 'httpsOnlyExempt']).entries,
  level: v.picklist(LEVELS),
  repairPages: v.optional(v.boolean(), true),
});
const Settings4 = v.object({ ...Choices.entries, allowances: Entries });

/** The user's lasting choices. */
export type Settings = v.InferOutput<typeof Choices> & ReadAllowances;

export function storedSettings(settings: Settings): object {
  const allowances = [...settings.allowances.map(storedAllowance), ...settings.unread.map(({ entry }) => entry)];
  // Firefox would store the keys that are undefined.
  return JSON.parse(JSON.stringify({ ...v.parse(Choices, settings), allowances })) as object;
}

export const DEFAULT_SETTINGS: Settings = {
  ...DEFAULT_POLICY,
  formatVersion: SETTINGS_FORMAT,
  level: 'all',
  allowances: [],
  unread: [],
  offersAllSites: false,
  rememberSites: false,
  showBadge: true,
  repairPages: true,
  secureCookies: false,
  channels: [],
};

/** The version is checked first, so that a later release's data is named as such and not as damage. */
export function versionOf(value: unknown, latest: number, what: string): number {
  const { formatVersion } = conform(v.object({ formatVersion: Count }), value, what);
  if (formatVersion < 1 || formatVersion > latest) requireFormat(formatVersion, latest, what);
  return formatVersion;
}

/** Reads any released version. What is stored stays as it is until the next change. */
export function readSettings(value: unknown, what: string): Settings {
  const version = versionOf(value, SETTINGS_FORMAT, what);
  if (version >= 4) {
    const stored = conform(Settings4, value, what);
    return { ...stored, formatVersion: SETTINGS_FORMAT, ...readAllowances(stored.allowances) };
  }
  const old = conform([Settings1, Settings2, Settings3][version - 1]!, value, what);
  // Before version 3, nobody chose to be asked.
  const filled = { ...DEFAULT_SETTINGS, askBeforeHttp: false, offersAllSites: !old.httpsOnly, ...old };
  const choices = v.parse(Choices, {
    ...filled,
    formatVersion: SETTINGS_FORMAT,
    level: filled.httpsOnly ? 'strict' : filled.askBeforeHttp ? 'all' : 'known',
    channels: old.channels.map((channel) => ({ crossSite: false, ...channel })),
  });
  return { ...choices, ...readOldLists(old) };
}

/** Leaves out where each ruleset was read. */
export const StoredRulesets = v.object({
  rulesets: v.array(
    v.object({
      name: v.string(),
      targets: Texts,
      rules: v.array(v.object({ from: v.string(), to: v.string() })),
      exclusions: Texts,
      secureCookies: v.array(v.object({ host: v.string(), name: v.string() })),
      tests: Texts,
      defaultOff: v.optional(v.string()),
      platform: v.optional(v.string()),
    }),
  ),
});

export function readUserRules(value: unknown, what: string): Ruleset[] {
  versionOf(value, RULES_FORMAT, what);
  return conform(StoredRulesets, value, what).rulesets;
}

export function storedRules(rulesets: readonly Ruleset[]): object {
  return { formatVersion: RULES_FORMAT, ...v.parse(StoredRulesets, { rulesets }) };
}

/** The exported file: the settings, and the user's rules beside them. */
export function writeBackup(settings: Settings, rulesets: readonly Ruleset[]): string {
  return `${JSON.stringify({ ...storedSettings(settings), ...v.parse(StoredRulesets, { rulesets }) }, null, 2)}\n`;
}
