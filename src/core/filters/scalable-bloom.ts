import * as v from 'valibot';
import { fromBase64, toBase64 } from '../bytes.js';
import { Count } from '../schema.js';
import { BloomFilter, BloomShape } from './bloom.js';

export const StoredLayers = v.array(
  v.object({ count: Count, shape: BloomShape, base64: v.pipe(v.string(), v.base64()) }),
);

const FIRST_CAPACITY = 4000;
const FIRST_ERROR_RATE = 0.004;

const capacityOf = (layer: number): number => FIRST_CAPACITY * 2 ** layer;

function randomKeys(): BloomShape['sip_keys'] {
  const [a, b, c, d] = [...crypto.getRandomValues(new BigUint64Array(4))].map(String);
  return [
    [a!, b!],
    [c!, d!],
  ];
}

/*
 * A set of hosts that grows without holding a name (Almeida and others, "Scalable Bloom Filters", 2007). When a layer is
 * full, the next has twice the room and half the error rate, so all together stay below twice the first one's:
 *
 *   4,000 hosts at 0.4%  |  8,000 at 0.2%  |  16,000 at 0.1%  |  …      less than 0.8% in all
 */
export class ScalableBloomFilter {
  private readonly layers: { count: number; filter: BloomFilter }[];

  constructor(
    stored: v.InferOutput<typeof StoredLayers> = [],
    private readonly newKeys = randomKeys,
  ) {
    this.layers = stored.map(({ count, shape, base64 }) => ({
      count,
      filter: new BloomFilter(shape, fromBase64(base64)),
    }));
  }

  has(host: string): boolean {
    return this.layers.some(({ filter }) => filter.has(host));
  }

  /** Says whether the filter has changed. */
  add(host: string): boolean {
    const { layers } = this;
    if (this.has(host)) return false;
    if (layers.length === 0 || layers.at(-1)!.count >= capacityOf(layers.length - 1)) {
      const errorRate = FIRST_ERROR_RATE / 2 ** layers.length;
      layers.push({ count: 0, filter: BloomFilter.sized(capacityOf(layers.length), errorRate, this.newKeys()) });
    }
    layers.at(-1)!.filter.add(host);
    layers.at(-1)!.count++;
    return true;
  }

  stored(): v.InferOutput<typeof StoredLayers> {
    return this.layers.map(({ count, filter }) => ({ count, shape: filter.shape, base64: toBase64(filter.bitmap) }));
  }
}
