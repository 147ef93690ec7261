import * as v from 'valibot';
import browser from 'webextension-polyfill';
import { messageOf } from '../../core/errors.js';
import { siteFromInput } from '../../core/host.js';
import { conform } from '../../core/schema.js';
import { Channel } from './settings.js';

const Lock = v.optional(v.boolean());

/** What an administrator has set. */
const Managed = v.object({
  formatVersion: v.picklist([1, 2]),
  /** The policy that this was made from, as JSON. */
  source: v.string(),
  flags: v.object({ enabled: Lock, httpsOnly: Lock, askBeforeHttp: Lock, siteList: Lock }),
  allows: v.object({ exceptions: v.boolean(), exclusions: v.boolean() }),
  exclusions: v.array(v.string()),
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
  return {
    formatVersion: 2,
    source,
    flags: {},
    allows: { exceptions: true, exclusions: true },
    exclusions: [],
    channels: [],
    problems: [],
  };
}

/** A browser may take seconds to give the policy after it starts. Until then, the last one that was seen holds. */
export function lastSeenManaged(copy: unknown): Managed {
  if (!v.is(Managed, copy)) return unmanaged();
  // Version 1 passed over `askBeforeHttp`, so its policy must be read anew.
  return copy.formatVersion === 1 ? { ...copy, source: '' } : copy;
}

/** One wrong entry is reported, and the others still hold. */
export async function interpretPolicy(
  policy: Record<string, unknown>,
  validChannel: (input: v.InferOutput<typeof ManagedChannel>) => Promise<Channel>,
): Promise<Managed> {
  const managed = unmanaged(JSON.stringify(policy));
  const attempt = async (work: () => unknown): Promise<void> => {
    try {
      await work();
    } catch (error) {
      managed.problems.push(browser.i18n.getMessage('problemManaged', messageOf(error)));
    }
  };
  const each = (key: string, work: (item: unknown) => unknown): Promise<void> =>
    attempt(async () => {
      for (const item of conform(v.array(v.unknown()), policy[key] ?? [], key)) await attempt(() => work(item));
    });
  const flag = (key: string, set: (value: boolean) => unknown): Promise<void> =>
    attempt(() => key in policy && set(conform(v.boolean(), policy[key], key)));

  for (const key of ['enabled', 'httpsOnly', 'askBeforeHttp', 'siteList'] as const)
    await flag(key, (value) => (managed.flags[key] = value));
  await flag('allowExceptions', (value) => (managed.allows.exceptions = value));
  await flag('allowExclusions', (value) => (managed.allows.exclusions = value));
  await each('exclusions', (item) => managed.exclusions.push(siteFromInput(conform(v.string(), item, 'an exclusion'))));
  await each('channels', async (item) => {
    const input = conform(ManagedChannel, item, 'a channel');
    managed.channels.push(await validChannel(input));
  });
  return managed;
}
