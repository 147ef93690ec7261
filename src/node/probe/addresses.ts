import { lookup as systemLookup } from 'node:dns';
import type { LookupFunction } from 'node:net';
import ipaddr from 'ipaddr.js';
import { isLocalHost } from '../../core/policy/local-hosts.js';

export const PRIVATE_ADDRESS = 'UPSHIFT_PRIVATE_ADDRESS';

function isPrivateAddress(address: string): boolean {
  return ipaddr.isValid(address) && ipaddr.process(address).range() !== 'unicast';
}

/** Whether a canonical host is a local name, or an address that is not on the public internet. */
export function isPrivateHost(host: string): boolean {
  return isLocalHost(host) || isPrivateAddress(host.replace(/^\[|\]$/g, ''));
}

/** Checks the very answer that the socket then uses, so a name cannot change its address in between. */
export function publicOnly(resolve: LookupFunction = systemLookup): LookupFunction {
  return (name, options, callback) =>
    resolve(name, options, (error, answer, family) => {
      const addresses = error ? [] : typeof answer === 'string' ? [answer] : answer.map(({ address }) => address);
      const refusal =
        addresses.some(isPrivateAddress) &&
        Object.assign(new Error(`${name} has a private address`), { code: PRIVATE_ADDRESS });
      callback(refusal || error, answer, family);
    });
}
