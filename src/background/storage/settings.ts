import * as v from 'valibot';
import { sha256Hex } from '../../core/bytes.js';
import { PublicKey, readPublicKey } from '../../core/channel/keys.js';
import { quote, UpshiftError } from '../../core/errors.js';
import { validatePattern } from '../../core/patterns/validate.js';
import { DEFAULT_POLICY } from '../../core/policy/policy.js';
import type { Ruleset } from '../../core/rulesets/ruleset.js';
import { conform, Count, requireFormat } from '../../core/schema.js';
import type { ChannelInput } from '../../pages/messages.js';

/** What users store. A change to these shapes needs a new version and a migration. */
export const SETTINGS_FORMAT = 1;

const Channel = v.object({ id: v.string(), name: v.string(), url: v.string(), key: PublicKey, scope: v.string() });
export type Channel = v.InferOutput<typeof Channel>;

export const Settings = v.object({
  formatVersion: v.literal(SETTINGS_FORMAT),
  enabled: v.boolean(),
  httpsOnly: v.boolean(),
  crossSite: v.boolean(),
  mixedContent: v.boolean(),
  secureCookies: v.boolean(),
  exclusions: v.array(v.string()),
  switches: v.record(v.string(), v.boolean()),
  channels: v.array(Channel),
});
export type Settings = v.InferOutput<typeof Settings>;

const Texts = v.array(v.string());
export const UserRules = v.object({
  formatVersion: v.literal(SETTINGS_FORMAT),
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

export const DEFAULT_SETTINGS: Settings = {
  formatVersion: SETTINGS_FORMAT,
  ...DEFAULT_POLICY,
  secureCookies: false,
  channels: [],
};

/** The version is checked first, so that a later release's data is named as such and not as damage. */
export function readVersioned<S extends v.GenericSchema>(schema: S, value: unknown, what: string): v.InferOutput<S> {
  requireFormat(conform(v.object({ formatVersion: Count }), value, what).formatVersion, SETTINGS_FORMAT, what);
  return conform(schema, value, what);
}

/** Leaves out where each ruleset was read. */
export function storedRules(rulesets: readonly Ruleset[]): v.InferOutput<typeof UserRules> {
  return v.parse(UserRules, { formatVersion: SETTINGS_FORMAT, rulesets });
}

/** Checks what a person entered. The id follows from address and key, so a new key starts a new history. */
export async function validChannel(input: ChannelInput): Promise<Channel> {
  const name = input.name.trim();
  const address = input.url.trim();
  const scope = input.scope.trim();
  if (!name) throw new UpshiftError('the channel has no name');
  if (!/^https?:\/\/[^?#]*$/i.test(address) || !URL.canParse(address)) {
    throw new UpshiftError(`${quote(address)} is not the http: or https: address of a folder`);
  }
  validatePattern(scope, 'the scope');
  const url = new URL(address).href.replace(/\/*$/, '/');
  const key = await readPublicKey(input.key);
  return { id: (await sha256Hex(`${url} ${key.n} ${key.e}`)).slice(0, 16), name, url, key, scope };
}
