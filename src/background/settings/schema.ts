import * as v from 'valibot';
import { LEVELS } from '../../core/policy/levels.js';
import { DEFAULT_POLICY } from '../../core/policy/policy.js';
import type { Ruleset } from '../../core/rulesets/ruleset.js';
import { conform, Count } from '../../core/schema.js';
import { migrateSettings, SETTINGS_FORMAT, versionOf } from './migrations.js';
import { type ReadAllowances, readAllowances, storedAllowance } from './stored-allowances.js';

/** What users store, as it is today. A change to these shapes needs a new version, and a step in `migrations.ts`. */
const RULES_FORMAT = 1;

/** The key of what the option `rememberSites` has learnt. */
export const WORKED_SITES = 'workedSites';

const Texts = v.array(v.string());
export const Channel = v.object({
  id: v.string(),
  name: v.string(),
  url: v.string(),
  key: v.object({ kty: v.literal('RSA'), n: v.string(), e: v.string() }),
  scope: v.string(),
  crossSite: v.boolean(),
});
export type Channel = v.InferOutput<typeof Channel>;

const Choices = v.object({
  formatVersion: v.literal(SETTINGS_FORMAT),
  enabled: v.boolean(),
  /** The time at which a pause ends. */
  pausedUntil: v.optional(Count),
  level: v.picklist(LEVELS),
  repairPages: v.boolean(),
  siteList: v.boolean(),
  crossSite: v.boolean(),
  mixedContent: v.boolean(),
  secureCookies: v.boolean(),
  rememberSites: v.boolean(),
  showBadge: v.boolean(),
  switches: v.record(v.string(), v.boolean()),
  channels: v.array(Channel),
});
/** Each allowance is read by itself, so that one that makes no sense does not cost the others. */
const Stored = v.object({ ...Choices.entries, allowances: v.array(v.unknown()) });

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
  rememberSites: false,
  showBadge: true,
  repairPages: true,
  secureCookies: false,
  channels: [],
};

/** Reads any released version. What is stored stays as it is until the next change. */
export function readSettings(value: unknown, what: string): Settings {
  const stored = conform(Stored, migrateSettings(value, what), what);
  return { ...stored, ...readAllowances(stored.allowances) };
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
  return `${JSON.stringify({ ...storedSettings({ ...settings, pausedUntil: undefined }), ...v.parse(StoredRulesets, { rulesets }) }, null, 2)}\n`;
}
