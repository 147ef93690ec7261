import { unique } from '../collections.js';
import { hostOf, withTwin } from '../host.js';
import { asPlainData, type Decision, type RuleSource } from '../policy/decision.js';
import type { Policy } from '../policy/policy.js';
import { hostIn, isSameSite, secured, withoutCredentials } from './addresses.js';

/** What the policy makes of an `http:` page. No address here holds credentials. */
export interface Upgrade {
  from: string;
  to: string;
  source: RuleSource;
  /** Other `https:` addresses to try, in order, if `to` fails. */
  nextTries: string[];
}

/** Whether nothing says that the host has HTTPS: it is upgraded only because every host is. */
export function isByHttpsFirst({ kind }: RuleSource): boolean {
  return kind === 'try' || kind === 'https-only';
}

/** `initiator` is the page that started a load, or undefined if the user did. A secure page is foreign to every plain one. */
export function isForeignTo(url: string, initiator: string | undefined): boolean {
  if (initiator === undefined) return false;
  return !initiator.startsWith('http://') || !isSameSite(initiator, url);
}

/** The host that was asked for, if a rule has led elsewhere. Then its `www.` twin, if only that is listed. */
function nearbyAddresses(from: string, to: string, policy: Policy): string[] {
  const url = new URL(secured(from));
  const host = hostOf(url);
  if (new URL(from).port !== '') return [];
  const own = hostIn(to) === host ? [] : [url.href];
  const twin = withTwin(host).find((name) => name !== host);
  if (!twin || !policy.isListed(twin) || policy.isListed(host)) return own;
  url.hostname = twin;
  return [...own, url.href];
}

/** A decision on a page load as the state machine takes it; undefined if the page is left alone. */
export function upgradeOf(url: string, decision: Decision, policy: Policy): Upgrade | undefined {
  if (decision.kind === 'leave') return undefined;
  const from = withoutCredentials(url);
  const to = withoutCredentials(new URL(decision.url).href);
  const byOldRule = decision.nextTry ? [withoutCredentials(new URL(decision.nextTry).href)] : [];
  const nextTries = unique([...byOldRule, ...nearbyAddresses(from, to, policy)]);
  return { from, to, source: asPlainData(decision.source), nextTries };
}
