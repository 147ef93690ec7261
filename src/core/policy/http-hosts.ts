import { quote, UpshiftError } from '../errors.js';
import { siteFromInput } from '../host.js';
import { isPublicSuffix } from '../public-suffixes.js';
import type { Allowance } from './allowances.js';
import { isRange } from './ip-range.js';

/** Hosts that may use HTTP, as one entry names them. */
export interface HttpHost {
  host: string;
  reach: 'host' | 'domain' | 'range';
  /** Empty for the default port. Without it, any port. */
  port?: string | undefined;
}

/** What follows the host in an entry: its port, and a path or the length of a range. */
export function restOf(entry: string): { port: string | undefined; path: string } {
  const [, port, path = ''] = /^(?:\w+:\/\/)?[^/]*?(?::(\d+))?(\/.*)?$/.exec(entry.trim()) ?? [];
  return { port, path: path === '/' ? '' : path };
}

const LIKE_A_RANGE = /^(?:[\d.]+|[\da-f[\]]*:[\da-f:.[\]]*)\/\d+$/i;

/** Reads `wiki.example.org`, `wiki.example.org:8080`, `[*.]example.org` or `198.51.100.0/24`: typed, imported or managed. */
export function readHttpHost(text: string): HttpHost {
  const entry = text.trim();
  if (isRange(entry)) return { host: entry, reach: 'range' };
  if (LIKE_A_RANGE.test(entry))
    throw new UpshiftError(`${quote(entry)} is not a range of IPv4 addresses, such as 10.0.0.0/8`);
  const { port, path } = restOf(entry);
  if (path) throw new UpshiftError(`${quote(entry)} has a path, but only whole hosts can use HTTP`);
  const host = siteFromInput(entry);
  const hasSubdomains = /^(?:\w+:\/\/)?(?:\[\*\.\]|\*\.)/.test(entry);
  if (port === undefined) return { host, reach: hasSubdomains ? 'domain' : 'host' };
  if (hasSubdomains) throw new UpshiftError(`${quote(entry)} covers subdomains, so it cannot have a port`);
  if (Number(port) < 1 || Number(port) > 65_535) throw new UpshiftError(`${quote(entry)} has no valid port`);
  return { host, reach: 'host', port: Number(port) === 80 ? '' : String(Number(port)) };
}

/** Whether a person has typed a port or a range, which the exclusion of a whole site cannot express. A pasted address stands for its site. */
export function namesPortOrRange(text: string): boolean {
  const entry = text.trim();
  return LIKE_A_RANGE.test(entry) || (!entry.includes('/') && restOf(entry).port !== undefined);
}

/** Whether it covers the sites of strangers, as one for `co.uk` or `github.io` does. */
export function isTooWide({ reach, host }: Allowance): boolean {
  return (reach === 'site' || reach === 'guesses' || reach === 'domain') && isPublicSuffix(host);
}
