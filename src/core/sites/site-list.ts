import * as v from 'valibot';
import { bytesOf, wordsOf } from '../bytes.js';
import { damaged, readSections, SITES_FILE, versionIn, writeSections } from '../container.js';
import type { Lookup, Step } from '../engine/lookup.js';
import { Count } from '../schema.js';
import { HostFilter } from './host-filter.js';
import { HostSet } from './host-set.js';

export interface SiteListStats {
  hosts: number;
  /** The known HTTP hosts. A list of format version 1 has none. */
  httpHosts: number;
  /** `YYYY-MM`, where the source said. */
  month?: string;
  /** The size of the filter. */
  bytes: number;
  formatVersion: number;
}

export const Month = v.pipe(v.string(), v.regex(/^\d{4}-(?:0[1-9]|1[0-2])$/));
const Meta = v.object({ month: v.optional(Month), hosts: Count, httpHosts: v.optional(Count, 0), seed: Count });
type Meta = v.InferOutput<typeof Meta>;

/** `names` spell the hosts out, for Chrome's rules and the prober. Lookups never read them. */
export function writeSiteList(
  meta: Omit<Meta, 'seed'>,
  { seed, words }: HostFilter,
  names: Uint8Array,
  knownHttp: Uint8Array,
): Uint8Array {
  return writeSections(SITES_FILE, [
    new TextEncoder().encode(JSON.stringify({ ...meta, seed })),
    bytesOf(words),
    names,
    knownHttp,
  ]);
}

/** Hosts that are known to serve HTTPS, and those that are known to be on HTTP. It answers from encoded bytes where they lie. */
export class SiteList {
  readonly month: string | undefined;
  readonly names: Uint8Array;
  readonly knownHttp: HostSet;
  private readonly version: number;
  private readonly meta: Meta;
  private readonly filter: HostFilter;

  constructor(bytes: Uint8Array) {
    const [head, filter, names, knownHttp = new Uint8Array()] = readSections(SITES_FILE, bytes, 3, 4);
    try {
      this.meta = v.parse(Meta, JSON.parse(new TextDecoder().decode(head)));
    } catch {
      throw damaged('its description cannot be read', SITES_FILE);
    }
    if (filter!.length === 0 || filter!.length % 12 !== 0) throw damaged('its filter is not whole', SITES_FILE);
    this.filter = new HostFilter(wordsOf(filter!), this.meta.seed);
    this.month = this.meta.month;
    this.names = names!;
    this.knownHttp = new HostSet(knownHttp);
    this.version = versionIn(bytes);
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
    const { month, hosts, httpHosts } = this.meta;
    return {
      hosts,
      httpHosts,
      ...(month && { month }),
      bytes: this.filter.words.byteLength,
      formatVersion: this.version,
    };
  }

  /** The file less its names: all that lookups need. */
  encodeFilter(): Uint8Array {
    return writeSiteList(this.meta, this.filter, new Uint8Array(), this.knownHttp.bytes);
  }
}
