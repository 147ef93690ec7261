import * as v from 'valibot';
import browser from 'webextension-polyfill';
import { messageOf, quote } from '../../core/errors.js';
import { siteFromInput } from '../../core/host.js';
import type { Allowance } from '../../core/policy/allowances.js';
import { readHttpHost, restOf } from '../../core/policy/http-hosts.js';
import { type Level, LEVELS } from '../../core/policy/levels.js';
import { conform } from '../../core/schema.js';
import { migrateManaged } from './migrations.js';
import { Channel } from './schema.js';

const MANAGED_FORMAT = 3;
const FLAGS = ['enabled', 'httpsOnly', 'askBeforeHttp', 'siteList'] as const;
const KEYS = [...FLAGS, 'allowExceptions', 'allowExclusions', 'exclusions', 'httpHosts', 'helpText', 'channels'];
const HELP_LENGTH = 300;

const Lock = v.optional(v.boolean());
const HttpHost = v.object({
  host: v.string(),
  reach: v.picklist(['host', 'domain', 'range']),
  port: v.optional(v.string()),
});

/** What an administrator has set. */
const Managed = v.object({
  formatVersion: v.literal(MANAGED_FORMAT),
  /** The policy that this was made from, as JSON. */
  source: v.string(),
  flags: v.object({ enabled: Lock, httpsOnly: Lock, askBeforeHttp: Lock, siteList: Lock }),
  allows: v.object({ exceptions: v.boolean(), exclusions: v.boolean() }),
  exclusions: v.array(v.string()),
  httpHosts: v.array(HttpHost),
  helpText: v.string(),
  channels: v.array(Channel),
  problems: v.array(v.string()),
});
export type Managed = v.InferOutput<typeof Managed>;

const ManagedChannel = v.object({
  name: v.string(),
  url: v.string(),
  key: v.string(),
  scope: v.optional(v.string(), ''),
  crossSite: v.optional(v.boolean(), false),
});

function unmanaged(source = '{}'): Managed {
  const lists = { exclusions: [], httpHosts: [], channels: [], problems: [] };
  const allows = { exceptions: true, exclusions: true };
  return { formatVersion: MANAGED_FORMAT, source, flags: {}, allows, helpText: '', ...lists };
}

/** A browser may take seconds to give the policy after it starts. Until then, the last one that was seen holds. */
export function lastSeenManaged(copy: unknown): Managed {
  const { success, output } = v.safeParse(Managed, migrateManaged(copy));
  return success ? output : unmanaged();
}

export function managedAllowances({ exclusions, httpHosts }: Managed): Allowance[] {
  const entries = [...exclusions.map((host) => ({ host, reach: 'site' as const })), ...httpHosts];
  return entries.map((entry) => ({ ...entry, lifetime: { kind: 'always' }, cause: 'administrator' }));
}

/** The levels that users may choose from. Those who may not say yes to HTTP are asked only if the administrator wants that. */
export function levelsAllowedBy({ flags, allows }: Managed): Level[] {
  const asks = flags.askBeforeHttp ?? (allows.exceptions ? undefined : false);
  if (flags.httpsOnly) return ['strict'];
  const isAllowed = { known: asks !== true, all: asks !== false, strict: flags.httpsOnly !== false };
  return LEVELS.filter((level) => isAllowed[level]);
}

/** The switches that users cannot change. What is forbidden must not be reachable by another switch either. */
export function locksOf({ flags, allows }: Managed): { enabled?: boolean; siteList?: boolean; mixedContent?: boolean } {
  return {
    ...(!allows.exceptions && { siteList: true, mixedContent: false }),
    ...(!allows.exceptions && !allows.exclusions && { enabled: true }),
    ...(flags.enabled !== undefined && { enabled: flags.enabled }),
    ...(flags.siteList !== undefined && { siteList: flags.siteList }),
  };
}

/** One wrong entry is reported, and the others still hold. */
export async function interpretPolicy(
  policy: Record<string, unknown>,
  validChannel: (input: v.InferOutput<typeof ManagedChannel>) => Promise<Channel>,
): Promise<Managed> {
  const managed = unmanaged(JSON.stringify(policy));
  const report = (name: string, ...values: string[]): unknown =>
    managed.problems.push(browser.i18n.getMessage(name, values));
  const attempt = async (work: () => unknown): Promise<void> => {
    try {
      await work();
    } catch (error) {
      report('problemManaged', messageOf(error));
    }
  };
  const each = (key: string, work: (item: unknown) => unknown): Promise<void> =>
    attempt(async () => {
      for (const item of conform(v.array(v.unknown()), policy[key] ?? [], key)) await attempt(() => work(item));
    });
  const flag = (key: string, set: (value: boolean) => unknown): Promise<void> =>
    attempt(() => key in policy && set(conform(v.boolean(), policy[key], key)));

  for (const key of Object.keys(policy).filter((one) => !KEYS.includes(one)))
    report('problemManagedKey', quote(key), KEYS.join(', '));
  for (const key of FLAGS) await flag(key, (value) => (managed.flags[key] = value));
  await flag('allowExceptions', (value) => (managed.allows.exceptions = value));
  await flag('allowExclusions', (value) => (managed.allows.exclusions = value));
  await attempt(() => {
    const text = conform(v.optional(v.pipe(v.string(), v.maxLength(HELP_LENGTH)), ''), policy.helpText, 'helpText');
    managed.helpText = text;
  });
  await each('exclusions', (item) => {
    const entry = conform(v.string(), item, 'an exclusion');
    const { port, path } = restOf(entry);
    managed.exclusions.push(siteFromInput(entry));
    if (port || path) report('problemManagedWider', quote(entry), siteFromInput(entry));
  });
  await each('httpHosts', (item) =>
    managed.httpHosts.push(readHttpHost(conform(v.string(), item, 'an entry of httpHosts'))),
  );
  await each('channels', async (item) => {
    const input = conform(ManagedChannel, item, 'a channel');
    managed.channels.push(await validChannel(input));
    for (const key of Object.keys(item as object).filter((one) => !(one in ManagedChannel.entries)))
      report('problemManagedKey', quote(key), Object.keys(ManagedChannel.entries).join(', '));
  });
  return managed;
}
