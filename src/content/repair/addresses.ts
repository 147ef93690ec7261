import { isLocalHost, NOT_PUBLIC } from '../../core/policy/local-hosts.js';
import { isWithinAny } from '../../core/host.js';
import { URL } from './natives.js';

/** The last labels of public names, each between spaces. The build fills it in. */
declare const __PUBLIC_ENDINGS__: string;

function isPublic(host: string): boolean {
  const ending = host.slice(host.lastIndexOf('.') + 1);
  return __PUBLIC_ENDINGS__.includes(` ${ending} `) && !isLocalHost(host) && !isWithinAny(host, NOT_PUBLIC);
}

export function hostOf({ hostname }: URL): string {
  return hostname.replace(/\.$/, '');
}

/** The secure form of an `http:` or `ws:` address. Undefined for any other, for a local one, and for another port. */
export function secureAddressOf(address: string, base: string = document.baseURI): URL | undefined {
  const url = address === '' ? null : URL.parse(address, base);
  if (!url || (url.protocol !== 'http:' && url.protocol !== 'ws:')) return undefined;
  // Another port speaks plain HTTP, unless it is the one that has just given this page.
  if ((url.port !== '' && url.host !== location.host) || !isPublic(hostOf(url))) return undefined;
  url.protocol = url.protocol === 'ws:' ? 'wss:' : 'https:';
  return url;
}

/** For a text that holds several addresses. The first group of `pattern` is what stands before one, and the second is the address. */
export function secureAddressesIn(
  text: string,
  pattern: RegExp,
  base?: string,
): { text: string; url: URL } | undefined {
  let first: URL | undefined;
  const changed = text.replace(pattern, (match, before: string, address: string) => {
    const url = secureAddressOf(address, base);
    first ??= url;
    return url ? before + url.href : match;
  });
  return first && { text: changed, url: first };
}
