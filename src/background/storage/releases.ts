import * as v from 'valibot';
import browser from 'webextension-polyfill';
import { fromBase64, toBase64 } from '../../core/bytes.js';
import { EncodedEngine } from '../../core/engine/engine.js';
import { BloomFilter, BloomShape } from '../../core/filters/bloom.js';
import { Count } from '../../core/schema.js';
import { readVersioned, SETTINGS_FORMAT } from './settings.js';

/** What a channel has delivered, verified and ready for use. */
export interface Releases {
  rulesets?: { timestamp: number; engine: EncodedEngine } | undefined;
  bloom?: { timestamp: number; filter: BloomFilter } | undefined;
}

const Stored = v.object({
  formatVersion: v.literal(SETTINGS_FORMAT),
  rulesets: v.optional(v.object({ timestamp: Count, base64: v.string() })),
  bloom: v.optional(v.object({ timestamp: Count, base64: v.string(), shape: BloomShape })),
});

/** Content and timestamp share one key, so no crash can store one without the other. */
export const releasesKey = (channelId: string): string => `releases/${channelId}`;
export const outcomeKey = (channelId: string): string => `outcome/${channelId}`;

export function storedReleases({ rulesets, bloom }: Releases): v.InferOutput<typeof Stored> {
  return {
    formatVersion: SETTINGS_FORMAT,
    rulesets: rulesets && { timestamp: rulesets.timestamp, base64: toBase64(rulesets.engine.encode()) },
    bloom: bloom && { timestamp: bloom.timestamp, base64: toBase64(bloom.filter.bitmap), shape: bloom.filter.shape },
  };
}

export async function loadReleases(channelId: string): Promise<Releases> {
  const key = releasesKey(channelId);
  const value = (await browser.storage.local.get(key))[key];
  if (value === undefined) return {};
  const { rulesets, bloom } = readVersioned(Stored, value, 'the stored release');
  return {
    rulesets: rulesets && { timestamp: rulesets.timestamp, engine: new EncodedEngine(fromBase64(rulesets.base64)) },
    bloom: bloom && { timestamp: bloom.timestamp, filter: new BloomFilter(bloom.shape, fromBase64(bloom.base64)) },
  };
}
