import browser from 'webextension-polyfill';
import { RELEASE_KINDS, type ReleaseKind, releaseName } from '../../core/channel/files.js';
import { ensure } from '../../core/collections.js';

import { messageOf, UpshiftError } from '../../core/errors.js';

import type { UpdateOutcome } from '../../contract/views.js';
import { loadParsers } from '../load-parsers.js';
import { stayingAwake } from '../timing.js';
import { openReleases, outcomeKey } from './stored-releases.js';
import type { Channel } from '../settings/schema.js';
import { message } from '../sentences.js';
import type { Store } from '../settings/store.js';

const ALARM = 'update-channels';
const DAY_MS = 24 * 3600 * 1000;

export async function lastOutcome(channelId: string): Promise<UpdateOutcome | undefined> {
  const key = outcomeKey(channelId);
  return (await browser.storage.local.get(key))[key] as UpdateOutcome | undefined;
}

/** Keeps subscribed channels fresh. Without any, it sets no alarm and makes no request. */
export class Updater {
  private readonly running = new Map<string, Promise<UpdateOutcome>>();

  constructor(private readonly store: Store) {
    if (!store.platform.servesNormal) return;
    const check = (): void => void this.updateDue().catch(console.error);
    browser.alarms.onAlarm.addListener(check);
    store.onChange(check);
  }

  /** Never throws: a failure is an outcome, and leaves the last good release in place. */
  update(channel: Channel): Promise<UpdateOutcome> {
    return ensure(this.running, channel.id, (id) =>
      stayingAwake(() => this.run(channel)).finally(() => this.running.delete(id)),
    );
  }

  /** The alarm rings hourly, because browsers drop alarms when they close; each channel is due once a day. */
  private async updateDue(): Promise<void> {
    const { channels } = (await this.store.settled()).settings;
    if (channels.length === 0) return void (await browser.alarms.clear(ALARM));
    if (!(await browser.alarms.get(ALARM))) await browser.alarms.create(ALARM, { periodInMinutes: 60 });
    for (const channel of channels) {
      const busy = this.running.has(channel.id);
      const last = await lastOutcome(channel.id);
      const wait = last?.kind === 'failed' ? DAY_MS / 4 : DAY_MS;
      if (!busy && (!last || Math.abs(Date.now() - last.time) > wait)) void this.update(channel);
    }
  }

  private async run(channel: Channel): Promise<UpdateOutcome> {
    const results: string[] = [];
    const failures: string[] = [];
    const skipped: string[] = [];
    for (const kind of RELEASE_KINDS) {
      await this.updateKind(channel, kind, skipped).then(
        (result) => results.push(result),
        (error) => failures.push(messageOf(error)),
      );
    }
    const reason =
      failures[0] ??
      (results.every((result) => result === 'absent') ? message('errorNoRelease', channel.url) : undefined);
    const time = Date.now();
    const outcome: UpdateOutcome = reason
      ? { time, kind: 'failed', reason }
      : { time, kind: results.includes('updated') ? 'updated' : 'current', skipped: skipped.slice(0, 5).join('\n') };
    if (this.store.state.channelName(channel.id))
      await browser.storage.local.set({ [outcomeKey(channel.id)]: outcome }).catch(console.warn);
    return outcome;
  }

  private async updateKind(
    channel: Channel,
    kind: ReleaseKind,
    skipped: string[],
  ): Promise<'absent' | 'current' | 'updated'> {
    const { id } = channel;
    const { latestOf, fetchRelease } = await loadParsers();
    const release = this.store.state.stored.releases.get(id)?.[kind];
    const held = release?.timestamp;
    const timestamp = await latestOf(channel, kind);
    if (timestamp === undefined) return 'absent';
    // Version 1 stored a release without the hosts that it withdraws, so that one is fetched again.
    if (timestamp === held && !(release && 'engine' in release && release.elsewhere === undefined)) return 'current';
    if (timestamp < (held ?? 0))
      throw new UpshiftError(message('errorOlderRelease', [timestamp, held!].map(releaseName)));
    const fresh = openReleases(await fetchRelease(channel, kind, timestamp, skipped));
    // The channel may have been removed meanwhile.
    await this.store.change(({ releases }) =>
      this.store.state.channelName(id) ? { releases: [id, { ...releases.get(id), ...fresh }] } : {},
    );
    return 'updated';
  }
}
