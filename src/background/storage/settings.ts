import * as v from 'valibot';
import { DEFAULT_POLICY } from '../../core/policy/policy.js';
import type { Ruleset } from '../../core/rulesets/ruleset.js';
import { conform, Count, requireFormat } from '../../core/schema.js';

/** What users store. A change to these shapes needs a new version and a migration. */
const SETTINGS_FORMAT = 3;
const RULES_FORMAT = 1;

/** The key of what the option `rememberSites` has learnt. */
export const WORKED_SITES = 'workedSites';

/** How long an exception lasts unless it is made permanent. */
export const EXCEPTION_MS = 30 * 24 * 3600 * 1000;

const Texts = v.array(v.string());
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
  exclusions: Texts,
  switches: v.record(v.string(), v.boolean()),
  channels: v.array(Channel1),
});

/** `until` is in milliseconds, or null for good. */
const Exception2 = v.object({ host: v.string(), until: v.nullable(Count) });

const Settings2 = v.object({
  ...Settings1.entries,
  channels: v.array(Channel),
  siteList: v.boolean(),
  exceptions: v.array(Exception2),
  httpsOnlyExempt: Texts,
});

const StoredSettings = v.object({
  ...Settings2.entries,
  /** With `renews`, each visit starts its time anew. */
  exceptions: v.array(v.object({ ...Exception2.entries, renews: v.optional(v.boolean()) })),
  askBeforeHttp: v.boolean(),
  /** Whether the popup has yet to offer the level "All sites". */
  offersAllSites: v.boolean(),
  rememberSites: v.boolean(),
  showBadge: v.boolean(),
});
type StoredSettings = v.InferOutput<typeof StoredSettings>;

/** The stored name of the excluded sites is `exclusions`. In the code, that word is kept for a ruleset's. */
export type Settings = Omit<StoredSettings, 'exclusions'> & { excludedSites: string[] };

function fromStored({ exclusions, ...rest }: StoredSettings): Settings {
  return { ...rest, excludedSites: exclusions };
}

export function storedSettings(settings: Settings): StoredSettings {
  return v.parse(StoredSettings, { ...settings, exclusions: settings.excludedSites });
}

export const DEFAULT_SETTINGS: Settings = {
  ...DEFAULT_POLICY,
  formatVersion: SETTINGS_FORMAT,
  askBeforeHttp: true,
  offersAllSites: false,
  rememberSites: false,
  showBadge: true,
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
  if (version === SETTINGS_FORMAT) return fromStored(conform(StoredSettings, value, what));
  const old = version === 2 ? conform(Settings2, value, what) : conform(Settings1, value, what);
  const channels = old.channels.map((channel) => ({ crossSite: false, ...channel }));
  // Whoever chose these settings did not choose to be asked.
  const level = { askBeforeHttp: false, offersAllSites: !old.httpsOnly };
  return fromStored({ ...DEFAULT_SETTINGS, ...old, ...level, formatVersion: SETTINGS_FORMAT, channels });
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
