import { UpshiftError } from '../errors.js';
import { gunzip, gzip } from '../readers/gzip.js';
import type { Origins } from './crux.js';
import { HostFilter } from './host-filter.js';
import { HostSet } from './host-set.js';
import { type SiteList, writeSiteList } from './site-list.js';

/** The same origins give the same bytes. */
export function encodeSiteList(origins: Origins, month: string | undefined): Uint8Array {
  const hosts = origins.listed();
  if (hosts.length === 0) throw new UpshiftError('lists no site that is only on HTTPS');
  const names = gzip(new TextEncoder().encode(hosts.join('\n')), 4);
  const knownHttp = origins.knownHttp();
  const filter = HostFilter.of(hosts, [...origins.plain.keys()]);
  return writeSiteList(
    { month, hosts: hosts.length, httpHosts: knownHttp.length },
    filter,
    names,
    HostSet.encode(knownHttp),
  );
}

/** Exactly the listed hosts, sorted. */
export function hostsOf({ names }: SiteList): string[] {
  if (names.length === 0)
    throw new UpshiftError("holds only a filter, as an extension's copy does, and names no hosts");
  return new TextDecoder().decode(gunzip(names)).split('\n');
}
