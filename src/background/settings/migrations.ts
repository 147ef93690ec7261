import * as v from 'valibot';
import { throughDayOf } from '../../core/policy/allowances.js';
import { conform, Count, requireFormat } from '../../core/schema.js';

/** The only file that knows the earlier formats. Each step makes the next version, and today's schema checks the result. */

type Stored = Record<string, unknown>;

/** The version is checked first, so that a later release's data is named as such and not as damage. */
export function versionOf(value: unknown, latest: number, what: string): number {
  const { formatVersion } = conform(v.object({ formatVersion: Count }), value, what);
  if (formatVersion < 1 || formatVersion > latest) requireFormat(formatVersion, latest, what);
  return formatVersion;
}

function settingsTo2(old: Stored, what: string): Stored {
  const { channels } = conform(v.object({ channels: v.array(v.looseObject({})) }), old, what);
  const added = { siteList: true, exceptions: [], httpsOnlyExempt: [] };
  return { ...old, ...added, channels: channels.map((channel) => ({ ...channel, crossSite: false })) };
}

/** Nobody had chosen to be asked, so the level stays. */
function settingsTo3(old: Stored): Stored {
  return { ...old, askBeforeHttp: false, rememberSites: false, showBadge: true };
}

const Entries = v.array(v.unknown());
const Settings3 = v.object({
  httpsOnly: v.boolean(),
  askBeforeHttp: v.boolean(),
  exclusions: Entries,
  exceptions: Entries,
  httpsOnlyExempt: Entries,
});
/** `until` is in milliseconds, or null for good. */
const Exception = v.object({ host: v.string(), until: v.nullable(Count), renews: v.optional(v.boolean()) });

/** It keeps the twin and every port. Its cause was not stored, so it does not end by itself. */
function allowanceFor(exception: unknown): unknown {
  if (!v.is(Exception, exception)) return exception;
  const { host, until, renews = false } = exception;
  const days = until !== null && { lastDay: throughDayOf(until, renews).lastDay, renews };
  return { host, reach: 'host', twin: true, ...days, cause: 'user' };
}

/** Two switches become the level, and three lists become one. An entry that makes no sense is passed on, and is reported. */
function settingsTo4(old: Stored, what: string): Stored {
  const { httpsOnly, askBeforeHttp, exclusions, exceptions, httpsOnlyExempt } = conform(Settings3, old, what);
  const sites = (entries: unknown[], reach: string): unknown[] =>
    entries.map((host) => (typeof host === 'string' ? { host, reach, cause: 'user' } : host));
  return {
    ...old,
    level: httpsOnly ? 'strict' : askBeforeHttp ? 'all' : 'known',
    allowances: [...sites(exclusions, 'site'), ...exceptions.map(allowanceFor), ...sites(httpsOnlyExempt, 'guesses')],
  };
}

function settingsTo5(old: Stored): Stored {
  return { ...old, repairPages: true };
}

const SETTINGS_STEPS = [settingsTo2, settingsTo3, settingsTo4, settingsTo5];
export const SETTINGS_FORMAT = SETTINGS_STEPS.length + 1;

export function migrateSettings(value: unknown, what: string): unknown {
  const steps = SETTINGS_STEPS.slice(versionOf(value, SETTINGS_FORMAT, what) - 1);
  return { ...steps.reduce((old, step) => step(old, what), value as Stored), formatVersion: SETTINGS_FORMAT };
}

/** Version 1 also held a sketch, against which a guessed site could be tested. Gives the value itself if it needs no change. */
export function migrateStats(value: unknown): unknown {
  const Stats1 = v.object({ formatVersion: v.literal(1), total: v.unknown(), days: v.unknown() });
  return v.is(Stats1, value) ? { formatVersion: 2, total: value.total, days: value.days } : value;
}

/** Versions 1 and 2 passed over the keys that they did not know. Without its `source`, the policy is read anew. */
export function migrateManaged(value: unknown): unknown {
  if (!v.is(v.looseObject({ formatVersion: v.picklist([1, 2]) }), value)) return value;
  return { httpHosts: [], helpText: '', ...value, formatVersion: 3, source: '' };
}
