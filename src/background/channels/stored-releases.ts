import * as v from 'valibot';
import { fromBase64, toBase64 } from '../../core/bytes.js';
import { EncodedEngine } from '../../core/engine/engine.js';
import { BloomFilter, BloomShape } from '../../core/filters/bloom.js';
import { conform, Count } from '../../core/schema.js';
import { versionOf } from '../settings/migrations.js';

/** What a channel has delivered, verified and ready for use. */
export interface Releases {
  /** `elsewhere` counts the rulesets that lead to another site. */
  rulesets?:
    | { timestamp: number; engine: EncodedEngine; withdrawn: ReadonlySet<string>; elsewhere?: number | undefined }
    | undefined;
  bloom?: { timestamp: number; filter: BloomFilter } | undefined;
}

const RELEASES_FORMAT = 2;

/** Version 1 lacks `withdrawn` and `elsewhere`. */
const Stored = v.object({
  rulesets: v.optional(
    v.object({
      timestamp: Count,
      base64: v.string(),
      withdrawn: v.optional(v.array(v.string())),
      elsewhere: v.optional(Count),
    }),
  ),
  bloom: v.optional(v.object({ timestamp: Count, base64: v.string(), shape: BloomShape })),
});
export type StoredReleases = v.InferOutput<typeof Stored>;

/** Content and timestamp share one key, so no crash can store one without the other. */
export const releasesKey = (channelId: string): string => `releases/${channelId}`;
export const outcomeKey = (channelId: string): string => `outcome/${channelId}`;

export function storedReleases({ rulesets, bloom }: Releases): StoredReleases & { formatVersion: number } {
  return {
    formatVersion: RELEASES_FORMAT,
    rulesets: rulesets && {
      timestamp: rulesets.timestamp,
      base64: toBase64(rulesets.engine.encode()),
      withdrawn: [...rulesets.withdrawn],
      elsewhere: rulesets.elsewhere,
    },
    bloom: bloom && { timestamp: bloom.timestamp, base64: toBase64(bloom.filter.bitmap), shape: bloom.filter.shape },
  };
}

/** Has a key only for the kinds that are there. */
export function openReleases({ rulesets, bloom }: StoredReleases): Releases {
  return {
    ...(rulesets && {
      rulesets: {
        timestamp: rulesets.timestamp,
        engine: new EncodedEngine(fromBase64(rulesets.base64)),
        withdrawn: new Set(rulesets.withdrawn),
        elsewhere: rulesets.elsewhere,
      },
    }),
    ...(bloom && {
      bloom: { timestamp: bloom.timestamp, filter: new BloomFilter(bloom.shape, fromBase64(bloom.base64)) },
    }),
  };
}

export function readReleases(value: unknown): Releases {
  if (value === undefined) return {};
  versionOf(value, RELEASES_FORMAT, 'the stored release');
  return openReleases(conform(Stored, value, 'the stored release'));
}
