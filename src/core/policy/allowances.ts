import { ensure } from '../collections.js';
import { hostOf, isWithin, isWithinAny, withTwin } from '../host.js';
import { isInRange } from './ip-range.js';

/*
 * All that may use HTTP although the level would upgrade it is one list of allowances. A calm question about
 * `http://old.org/` that is answered with "Continue", for example, ends as:
 *
 *   { host: 'old.org', reach: 'host', port: '', twin: true, cause: 'failure',
 *     lifetime: { kind: 'days', lastDay: '2027-01-24', renews: true } }
 */
export interface Allowance {
  host: string;
  reach: Reach;
  /** For `host` and `fallback`: only this port, which is empty for the default. Without it, any port. */
  port?: string | undefined;
  /** For `host` and `fallback`: the `www.` twin too. */
  twin?: boolean | undefined;
  /** For `address`. */
  url?: string | undefined;
  lifetime: Lifetime;
  cause: AllowanceCause;
  /** For `host`: a page still tries HTTPS first, and falls back without a question. It is worked out, and never stored. */
  triesHttpsFirst?: boolean | undefined;
  /** It holds only in private windows, and never reaches the disk. */
  isPrivate?: boolean | undefined;
}

export type Reach =
  /** The host and its subdomains, with all that their pages load. Upshift is off there. */
  | 'site'
  /** The same hosts and pages get the level "Known sites". */
  | 'guesses'
  /** Requests to the host. */
  | 'host'
  /** Requests to the host and its subdomains. */
  | 'domain'
  /** Requests to a range of IP addresses, which stands in the place of the host. */
  | 'range'
  /** Nothing at first: the host's pages try HTTPS, and fall back without a question. */
  | 'fallback'
  /** One page, by GET. */
  | 'address';

export type Lifetime =
  | { kind: 'always' }
  /** Through this day of UTC. With `renews`, each visit moves it on. */
  | { kind: 'days'; lastDay: string; renews: boolean }
  /** Until the browser closes, or for a private allowance its last private window. */
  | { kind: 'session' }
  | { kind: 'tab'; tabId: number }
  /** A yes that HTTP has yet to answer. It holds in one tab, if that is known, and then gets the lifetime that was chosen. */
  | { kind: 'pending'; tabId?: number | undefined; until: number; chosen: Lifetime };

/** Only an allowance for a `failure` ends by itself once HTTPS works. */
export type AllowanceCause = 'user' | 'failure' | 'wrong-page' | 'administrator';

const DAY_MS = 24 * 3600 * 1000;
/** How long a yes lasts unless it is made permanent. */
export const LASTS_MS = 30 * DAY_MS;
const LAST_TIME = Date.UTC(9999, 0);

export function throughDayOf(time: number, renews: boolean): Lifetime & { kind: 'days' } {
  return { kind: 'days', lastDay: new Date(Math.min(time, LAST_TIME)).toISOString().slice(0, 10), renews };
}

/** The time at which it is over; `Infinity` if no clock ends it. */
export function endOf({ lifetime }: Allowance): number {
  if (lifetime.kind === 'days') return Date.parse(lifetime.lastDay) + DAY_MS;
  return lifetime.kind === 'pending' ? lifetime.until : Infinity;
}

/** Whether it outlasts the browser. */
export function isLasting({ lifetime }: Allowance): boolean {
  return lifetime.kind === 'always' || lifetime.kind === 'days';
}

/** The one tab in which it holds, if there is one. */
export function tabOf({ lifetime }: Allowance): number | undefined {
  return 'tabId' in lifetime ? lifetime.tabId : undefined;
}

export function namesOf({ host, twin }: Allowance): string[] {
  return twin ? withTwin(host) : [host];
}

export function hostsWith(allowances: readonly Allowance[], reach: Reach): string[] {
  return allowances.filter((one) => one.reach === reach).map(({ host }) => host);
}

/** The same for two allowances of which one replaces the other. */
export function keyOf(allowance: Allowance): string {
  const { host, reach, port = '*', lifetime, isPrivate = false, cause } = allowance;
  const term = isLasting(allowance) ? 'lasting' : lifetime.kind;
  const kind = reach === 'fallback' ? 'host' : reach;
  return [host, kind, port, term, tabOf(allowance), isPrivate, cause === 'administrator'].join(' ');
}

export function edited(
  allowances: readonly Allowance[],
  { add = [], remove = [] }: { add?: readonly Allowance[]; remove?: readonly Allowance[] },
): Allowance[] {
  const added = new Map(add.map((one) => [keyOf(one), one]));
  const gone = new Set([...added.keys(), ...remove.map(keyOf)]);
  return [...allowances.filter((one) => !gone.has(keyOf(one))), ...added.values()];
}

/** Whether the allowance is about this address, as loaded in this tab. */
export function covers(allowance: Allowance, url: URL, tabId: number | undefined): boolean {
  const host = hostOf(url);
  if ((tabOf(allowance) ?? tabId) !== tabId) return false;
  switch (allowance.reach) {
    case 'site':
    case 'guesses':
    case 'domain':
      return isWithin(host, allowance.host);
    case 'range':
      return isInRange(host, allowance.host);
    case 'host':
    case 'fallback':
      return namesOf(allowance).includes(host) && (allowance.port ?? url.port) === url.port;
    case 'address':
      return url.href.split('#', 1)[0] === allowance.url;
  }
}

/** The list, laid out for the policy's questions. */
export class AllowanceIndex {
  readonly sites: ReadonlySet<string>;
  /** The sites that get the level "Known sites". */
  readonly exempt: ReadonlySet<string>;
  /** Each host that `spares` can say yes to lies in one of these domains. A name of one label stands for any. */
  readonly domains: string[];
  private readonly byHost = new Map<string, Allowance[]>();
  private readonly wide: Allowance[];

  constructor(allowances: readonly Allowance[]) {
    this.sites = new Set(hostsWith(allowances, 'site'));
    this.exempt = new Set(hostsWith(allowances, 'guesses'));
    this.wide = allowances.filter(({ reach }) => reach === 'domain' || reach === 'range');
    for (const one of allowances.filter(({ reach }) => reach === 'host' || reach === 'address'))
      for (const name of namesOf(one)) ensure(this.byHost, name, () => []).push(one);
    const wide = this.wide.map(({ reach, host }) => (reach === 'range' ? 'any' : host));
    this.domains = [...this.sites, ...this.byHost.keys(), ...wide];
  }

  isExcluded(host: string): boolean {
    return isWithinAny(host, this.sites);
  }

  /** Whether a request may use HTTP, whatever page it is for. */
  spares(url: URL, tabId: number | undefined, isPageByGet: boolean): boolean {
    const holds = (one: Allowance): boolean =>
      covers(one, url, tabId) && (isPageByGet ? !one.triesHttpsFirst : one.reach !== 'address');
    return this.byHost.get(hostOf(url))?.some(holds) === true || this.wide.some(holds);
  }
}
