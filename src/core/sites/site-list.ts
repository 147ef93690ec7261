import * as v from 'valibot';
import { bytesOf, wordsOf } from '../bytes.js';
import { damaged, readSections, SITES_FILE, writeSections } from '../container.js';
import type { Lookup, Step } from '../engine/lookup.js';
import { Count } from '../schema.js';
import { HostFilter } from './host-filter.js';

export interface SiteListStats {
  hosts: number;
  /** `YYYY-MM`, where the source said. */
  month?: string;
  /** The size of the filter. */
  bytes: number;
  formatVersion: number;
}

export const Month = v.pipe(v.string(), v.regex(/^\d{4}-(?:0[1-9]|1[0-2])$/));
const Meta = v.object({ month: v.optional(Month), hosts: Count, seed: Count });
type Meta = v.InferOutput<typeof Meta>;

/** `names` spell the hosts out, for Chrome's rules and the prober. Lookups never read them. */
export function writeSiteList(meta: Omit<Meta, 'seed'>, { seed, words }: HostFilter, names: Uint8Array): Uint8Array {
  return writeSections(SITES_FILE, [
    new TextEncoder().encode(JSON.stringify({ ...meta, seed })),
    bytesOf(words),
    names,
  ]);
}

/** Hosts that are known to serve HTTPS. It answers from encoded bytes where they lie. */
export class SiteList {
  readonly month: string | undefined;
  readonly names: Uint8Array;
  private readonly meta: Meta;
  private readonly filter: HostFilter;

  constructor(bytes: Uint8Array) {
    const [head, filter, names] = readSections(SITES_FILE, bytes, 3);
    try {
      this.meta = v.parse(Meta, JSON.parse(new TextDecoder().decode(head)));
    } catch {
      throw damaged('its description cannot be read', SITES_FILE);
    }
    if (filter!.length === 0 || filter!.length % 12 !== 0) throw damaged('its filter is not whole', SITES_FILE);
    this.filter = new HostFilter(wordsOf(filter!), this.meta.seed);
    this.month = this.meta.month;
    this.names = names!;
  }

  has(host: string): boolean {
    return this.filter.has(host, 0, host.length);
  }

  /** Whether the URL that `lookup` has read is on a listed host's default port. */
  covers({ port, labels }: Lookup): boolean {
    return port === '' && this.filter.has(labels.text, labels.start, labels.end);
  }

  /** For a URL that the list covers. */
  stepFor(lookup: Lookup): Step {
    return { ruleset: 'Site list', kind: 'listed', month: this.month, answer: lookup.upgraded() };
  }

  stats(): SiteListStats {
    const { month, hosts } = this.meta;
    return { hosts, ...(month && { month }), bytes: this.filter.words.byteLength, formatVersion: SITES_FILE.version };
  }

  /** The file less its names: all that lookups need. */
  encodeFilter(): Uint8Array {
    return writeSiteList(this.meta, this.filter, new Uint8Array());
  }
}
