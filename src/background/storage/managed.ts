import * as v from 'valibot';
import browser from 'webextension-polyfill';
import { messageOf } from '../../core/errors.js';
import { siteFromInput } from '../../core/host.js';
import { conform } from '../../core/schema.js';
import type { Flag } from '../../pages/messages.js';
import { type Channel, validChannel } from './settings.js';

/** What an administrator has set. */
export interface Managed {
  flags: Partial<Record<Flag, boolean>>;
  exclusions: string[];
  channels: Channel[];
  problems: string[];
}

const ManagedChannel = v.object({
  name: v.string(),
  url: v.string(),
  key: v.string(),
  scope: v.optional(v.string(), ''),
});

/** One wrong entry is reported, and the others still hold. */
export async function readManaged(): Promise<Managed> {
  // Firefox rejects where nothing is managed.
  const stored: Record<string, unknown> = await browser.storage.managed.get().catch(() => ({}));
  const managed: Managed = { flags: {}, exclusions: [], channels: [], problems: [] };
  const attempt = async (work: () => unknown): Promise<void> => {
    try {
      await work();
    } catch (error) {
      managed.problems.push(browser.i18n.getMessage('problemManaged', messageOf(error)));
    }
  };
  const each = (key: string, work: (item: unknown) => unknown): Promise<void> =>
    attempt(async () => {
      for (const item of conform(v.array(v.unknown()), stored[key] ?? [], key)) await attempt(() => work(item));
    });

  for (const flag of ['enabled', 'httpsOnly'] as const) {
    if (flag in stored) await attempt(() => (managed.flags[flag] = conform(v.boolean(), stored[flag], flag)));
  }
  await each('exclusions', (item) => managed.exclusions.push(siteFromInput(conform(v.string(), item, 'an exclusion'))));
  await each('channels', async (item) =>
    managed.channels.push(await validChannel(conform(ManagedChannel, item, 'a channel'))),
  );
  return managed;
}
