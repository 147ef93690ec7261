import { hostOf } from '../host.js';
import { siteOf } from '../registrable-domain.js';

export const hostIn = (url: string): string => hostOf(new URL(url));

export function isSameSite(a: string, b: string): boolean {
  return siteOf(hostIn(a)) === siteOf(hostIn(b));
}

export function isWebUrl(url: string | undefined): url is `http${string}` {
  return url !== undefined && /^https?:\/\//.test(url);
}

export function withoutCredentials(url: string): string {
  return url.replace(/^(\w+:\/\/)[^/]*@/, '$1');
}

export function withoutViewSource(url: string): string {
  return url.replace(/^view-source:/, '');
}

export function withoutFragment(url: string): string {
  return url.split('#', 1)[0]!;
}

/** The same address with only its scheme changed. */
export function secured(url: string): string {
  return url.replace(/^http:/, 'https:');
}

/** Browsers spell one address with and without credentials, fragment and trailing dot. This is the same for all. */
export function addressKey(url: string): string {
  return withoutCredentials(withoutFragment(url))
    .replace(/^(\w+:\/\/[^/]*?)\.+\//, '$1/')
    .slice(0, 2000);
}

/** `https://example.org` for any address there. */
export function originIn(url: string): string {
  return url.split('/', 3).join('/');
}
