import { isSameSite } from '../navigation/addresses.js';
import { type Allowance, covers, LASTS_MS, type Lifetime, throughDayOf } from './allowances.js';

/*
 * A yes means "while HTTPS fails". It starts as pending, and HTTP's answer decides what is kept:
 *
 *   a page, or a redirect within the site   the host may use HTTP
 *   a redirect to another site or to HTTPS  nothing is proved: the host's pages try HTTPS first, and then fall back
 *   no answer                               nothing is kept
 *
 * A sign-in page can answer in the site's place, so a new yes is doubted for an hour. In that hour, a known host tries HTTPS
 * first on each page, and an unknown one is checked beside each. Later, HTTPS is checked once an hour.
 */

/** `days` are 30. `unused` is until the host has not been visited for so long. */
export type Lasts = 'tab' | 'days' | 'unused' | 'always';

/** Long enough to fill in a form again, and too short to wait for another visit. */
const PENDING_MS = 10 * 60_000;
/** A network's own answer while it waits for a sign-in. */
const SIGN_IN_REQUIRED = 511;
/** A proxy's own answers for a server that it cannot reach. */
const NO_SERVER = [502, 504];

export function lifetimeFor(lasts: Lasts, tabId: number, now: number): Lifetime {
  if (lasts === 'tab') return { kind: 'tab', tabId };
  return lasts === 'always' ? { kind: 'always' } : throughDayOf(now + LASTS_MS, lasts === 'unused');
}

export function pending(allowance: Allowance, tabId: number | undefined, now: number): Allowance {
  const lifetime: Lifetime = { kind: 'pending', tabId, until: now + PENDING_MS, chosen: allowance.lifetime };
  return { ...allowance, reach: 'host', lifetime, triesHttpsFirst: undefined };
}

export function renewed(allowance: Allowance, now: number): Allowance {
  const { lifetime } = allowance;
  const renews = lifetime.kind === 'days' && lifetime.renews;
  return renews ? { ...allowance, lifetime: throughDayOf(now + LASTS_MS, true) } : allowance;
}

export function settled(allowance: Allowance, reach: 'host' | 'fallback', now: number): Allowance {
  const { lifetime } = allowance;
  return renewed({ ...allowance, reach, lifetime: lifetime.kind === 'pending' ? lifetime.chosen : lifetime }, now);
}

export interface HttpAnswer {
  address: string;
  status: number;
  redirectsTo?: string | undefined;
  /** By the browser's clock, which is finer than Upshift's, and may be ahead of it. */
  time: number;
}

/** The reach that the answer earns a pending allowance; undefined if it must wait for another answer. */
export function reachEarned(allowance: Allowance, answer: HttpAnswer, tabId: number): 'host' | 'fallback' | undefined {
  const { address, status, redirectsTo } = answer;
  if (NO_SERVER.includes(status)) return undefined;
  if (!redirectsTo) return status === SIGN_IN_REQUIRED ? 'fallback' : 'host';
  if (!redirectsTo.startsWith('http:') || !isSameSite(address, redirectsTo)) return 'fallback';
  return covers(allowance, new URL(redirectsTo), tabId) ? undefined : 'host';
}

/** Whether working HTTPS ends it. What the user typed in, made permanent or chose for a wrong page stays. */
export function endsWithHttps({ cause, lifetime }: Allowance): boolean {
  return cause === 'failure' && (lifetime.kind === 'days' || lifetime.kind === 'tab');
}

const HOUR_MS = 3600_000;

/** What is known of an allowance's checks. It stays in memory, as it holds times of day. */
export interface ConsentCheck {
  key: string;
  /** When HTTP first answered the yes. Zero for a yes from before the browser started. */
  since: number;
  /** The `time` of the answer that last settled it. */
  settledAt: number;
  checkedAt: number;
  triesHttpsFirst: boolean;
  isPrivate: boolean;
}

export function isInFirstHour({ since }: ConsentCheck, now: number): boolean {
  return Math.abs(now - since) < HOUR_MS;
}

export function isCheckDue(check: ConsentCheck | undefined, now: number): boolean {
  return !check || isInFirstHour(check, now) || Math.abs(now - check.checkedAt) >= HOUR_MS;
}

/** Whether its pages try HTTPS, and use HTTP only once that has failed. */
export function fallsBack({ reach, triesHttpsFirst }: Allowance): boolean {
  return reach === 'fallback' || triesHttpsFirst === true;
}
