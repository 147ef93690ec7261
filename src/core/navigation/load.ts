import { siteOf } from '../registrable-domain.js';
import { addressKey, hostIn, originIn } from './addresses.js';
import type { Upgrade } from './events.js';

/** One upgraded page load, through its redirects and the other addresses that are tried for it. */
export interface Load {
  /** The latest upgrade on the way. */
  upgrade: Upgrade;
  method: string;
  /** Undefined until the browser has made the request. */
  requestId: string | undefined;
  /** How often it has been upgraded. */
  upgrades: number;
  /** Where Upshift has sent it: the upgrade's address, or one of the next tries. */
  target: string;
  /** Where it has been since, in order. */
  addresses: string[];
  /** The targets that have failed. Each is tried once. */
  failed: string[];
  /** Since when it has waited for the server of its last address, and what a second request has shown of that server. */
  since: number;
  connection: 'unchecked' | 'checking' | 'works' | 'uncheckable';
  /** Whether the tab's current entry in the history is an error page of this load. */
  hasHistoryEntry: boolean;
  /** Whether a page has come for it. One from the site's service worker comes with no answer from the server. */
  hasCommitted: boolean;
  /** Whether the host that was asked for has no address, so that plain HTTP cannot help. */
  isUnresolved: boolean;
}

const MAX_ADDRESSES = 20;

export function newLoad(upgrade: Upgrade, target: string, time: number): Load {
  return {
    upgrade,
    method: 'GET',
    requestId: undefined,
    upgrades: 0,
    target,
    addresses: [addressKey(target)],
    failed: [],
    since: time,
    connection: 'unchecked',
    hasHistoryEntry: false,
    hasCommitted: false,
    isUnresolved: false,
  };
}

export const lastAddress = (load: Load): string => load.addresses.at(-1)!;

/** The wait begins anew at another server. */
export function movedTo(load: Load, address: string, time: number): Load {
  const key = addressKey(address);
  if (key === lastAddress(load)) return load;
  const addresses = [...load.addresses.slice(-MAX_ADDRESSES), key];
  if (originIn(key) === originIn(lastAddress(load))) return { ...load, addresses };
  return { ...load, addresses, since: time, connection: 'unchecked' };
}

/** The load, if this request is its own. One that has no request yet takes the first that goes to its address. */
export function ownerOf(load: Load, request: { requestId: string; address: string }): Load | undefined {
  if (load.requestId !== undefined) return load.requestId === request.requestId ? load : undefined;
  return addressKey(request.address) === lastAddress(load) ? { ...load, requestId: request.requestId } : undefined;
}

export function hasBeenAt(load: Load, address: string): boolean {
  return load.addresses.includes(addressKey(address));
}

/** Once the site has sent the browser on to plain HTTP or to another site, the upgrade has done its part. */
export function isUpgradeToBlame(load: Load): boolean {
  const address = lastAddress(load);
  if (address === addressKey(load.target)) return true;
  return address.startsWith('https:') && siteOf(hostIn(address)) === siteOf(hostIn(load.target));
}

export function nextTry({ upgrade, failed, method }: Load): string | undefined {
  // Another request would be a GET, and a form's data would be missing from it.
  if (method !== 'GET') return undefined;
  return [upgrade.to, ...upgrade.nextTries].find((address) => !failed.includes(addressKey(address)));
}
