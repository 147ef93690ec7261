import { addressKey, hostIn, isSameSite, secured, withoutFragment } from './addresses.js';
import type { NetworkError } from './failure.js';
import { isByHttpsFirst, type Upgrade } from './upgrade.js';

/** One upgraded page load, through the addresses that are tried for it. */
export interface Load {
  /** The latest upgrade on the way. */
  upgrade: Upgrade;
  method: string;
  /** Whether a page of another site, or a secure one, may have started it. It must then not count as the user's own. */
  isForeign: boolean;
  /** Behind a proxy, a name that seems not to resolve may only have a closed port. */
  isProxied: boolean;
  /** Where Upshift has sent it: the upgrade's address, or one of the next tries. */
  target: string;
  /** The targets that have failed. Each is tried once. */
  failed: { address: string; kind: NetworkError['kind'] }[];
  /** The address of its entry in the tab's history, from which it can be resumed. A silent load has none. */
  entry?: string | undefined;
  /** Since when it has waited for its target. */
  since: number;
  /** What a second request has shown of the target's server. `trusted`: the user has chosen to try it anyway. */
  connection: 'unchecked' | 'checking' | 'works' | 'uncheckable' | 'trusted';
}

/** Redirects one tab's next load of these addresses. The load keeps its origin, and so its cookies and its `Referer`. */
export interface TabRedirect {
  from: string[];
  to: string;
}

/** Times from the start of a wait, in milliseconds. */
export const WAIT = {
  /** A tab may take this long to say that it is loading. The first reading also finds a page that came while the background woke. */
  firstRead: 500,
  /** Most servers have answered by now, so few loads cost a second request. */
  check: 2500,
  unknownHost: 6500,
  /** Its HTTPS most likely works, so a question is most likely a false alarm. */
  knownHost: 15_000,
  /** Nothing tells a slow server from a closed port. */
  uncheckable: 25_000,
};

export function newLoad(upgrade: Upgrade, time: number): Load {
  const start = { method: 'GET', isForeign: true, isProxied: false };
  return { ...start, upgrade, target: upgrade.to, failed: [], since: time, connection: 'unchecked' };
}

/** When silence becomes a failure. A form's server may take long, and giving up would leave it open whether the form arrived. */
export function givesUpAt({ method, connection, since, upgrade, failed }: Load): number {
  if (method !== 'GET' || connection === 'works' || connection === 'trusted') return Infinity;
  if (connection === 'uncheckable') return since + WAIT.uncheckable;
  return since + (isByHttpsFirst(upgrade.source) && failed.length === 0 ? WAIT.unknownHost : WAIT.knownHost);
}

/** Whether a load of this address is this one again, as when Upshift resumes it. */
export function isAt({ upgrade, target, entry = target }: Load, address: string): boolean {
  return [upgrade.from, secured(upgrade.from), target, entry].map(addressKey).includes(addressKey(address));
}

/** Once the site has sent the browser on to another site, the upgrade has done its part. */
export function isOnSite({ upgrade, target }: Load, address: string): boolean {
  return [upgrade.from, target].some((own) => isSameSite(own, address));
}

export function nextTry({ upgrade, failed, method }: Load): string | undefined {
  // Another request would be a GET, and a form's data would be missing from it.
  if (method !== 'GET') return undefined;
  const isUntried = (address: string): boolean => !failed.some((one) => one.address === addressKey(address));
  return [upgrade.to, ...upgrade.nextTries].find(isUntried);
}

/** Whether the host that was asked for has no address, so that plain HTTP cannot help. */
export function isUnresolved({ failed, upgrade, isProxied }: Load): boolean {
  const asked = hostIn(upgrade.from);
  return !isProxied && failed.some(({ address, kind }) => kind === 'unknown-host' && hostIn(address) === asked);
}

/** It also takes the address that the browser would try by itself, which makes the browser give that try up. */
export function redirectTo(to: string, { upgrade, entry }: Load): TabRedirect {
  const addresses = new Set([secured(upgrade.from), ...(entry ? [entry] : [])].map(withoutFragment));
  return { from: [...addresses].filter((address) => address !== withoutFragment(to)), to };
}
