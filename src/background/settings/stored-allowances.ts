import * as v from 'valibot';
import { messageOf, UpshiftError } from '../../core/errors.js';
import { siteFromInput } from '../../core/host.js';
import type { Allowance } from '../../core/policy/allowances.js';
import { readHttpHost } from '../../core/policy/http-hosts.js';
import { isRange } from '../../core/policy/ip-range.js';
import { conform } from '../../core/schema.js';

/** The lasting allowances as they are stored. */

const isDay = (text: string): boolean => /^\d{4}-\d\d-\d\d$/.test(text) && new Date(text).toJSON()?.startsWith(text);
const isPort = (text: string): boolean => /^(?:[1-9]\d{0,4})?$/.test(text) && Number(text) < 65_536;

/** Without `lastDay` it is permanent. A key that is not known might narrow the reach, so it is not passed over. */
const Stored = v.strictObject({
  host: v.string(),
  reach: v.picklist(['site', 'guesses', 'host', 'fallback', 'domain', 'range']),
  port: v.optional(v.pipe(v.string(), v.check(isPort, 'expected a port, or "" for the default'))),
  twin: v.optional(v.boolean()),
  lastDay: v.optional(v.pipe(v.string(), v.check(isDay, 'expected a day such as 2027-01-31'))),
  renews: v.optional(v.boolean()),
  cause: v.picklist(['user', 'failure', 'wrong-page']),
});

/** An entry that makes no sense. It is written back as it was, so nothing is lost. */
export interface Unread {
  entry: unknown;
  reason: string;
}

export interface ReadAllowances {
  allowances: Allowance[];
  unread: Unread[];
}

export function storedAllowance({ host, reach, port, twin, lifetime, cause }: Allowance): object {
  const days = lifetime.kind === 'days' && { lastDay: lifetime.lastDay, renews: lifetime.renews };
  return { host, reach, port, twin, ...days, cause };
}

const nameOf = (entry: unknown): string => `the entry ${JSON.stringify(entry)?.slice(0, 80)}`;

function readAllowance(entry: unknown): Allowance {
  const { lastDay, renews = false, ...rest } = conform(Stored, entry, nameOf(entry));
  if (rest.reach !== 'host' && rest.reach !== 'fallback' && rest.port !== undefined)
    throw new UpshiftError(`${nameOf(entry)} is for a whole site, so it cannot have a port`);
  if (rest.reach === 'range' && !isRange(rest.host)) throw new UpshiftError(`${nameOf(entry)} is not a range`);
  const lifetime = lastDay ? ({ kind: 'days', lastDay, renews } as const) : ({ kind: 'always' } as const);
  return { ...rest, host: rest.reach === 'range' ? rest.host : siteFromInput(rest.host), lifetime };
}

export function readAllowances(entries: unknown[]): ReadAllowances {
  const all: ReadAllowances = { allowances: [], unread: [] };
  for (const entry of entries) {
    try {
      all.allowances.push(readAllowance(entry));
    } catch (error) {
      all.unread.push({ entry, reason: messageOf(error) });
    }
  }
  return all;
}

export function permanent(host: string, reach: 'site' | 'guesses'): Allowance {
  return { host, reach, lifetime: { kind: 'always' }, cause: 'user' };
}

export function permanentException(entry: string): Allowance {
  return { ...readHttpHost(entry), lifetime: { kind: 'always' }, cause: 'user' };
}
