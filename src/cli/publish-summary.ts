import { DAY_MS } from '../core/probe/results.js';
import { underWildcards } from '../core/rulesets/withdrawals.js';
import type { Sources } from '../node/sources.js';
import { counted } from './output.js';

/** After this many days, a `good` says little about the site as it is now. */
const FRESH_DAYS = 30;

const examples = (hosts: string[]): string => `${hosts.slice(0, 3).join(', ')}${hosts.length > 3 ? ', …' : ''}`;

/** What a publisher should know about the results that a release rests on. */
export function remarksOn({ ledger, ownRulesets }: Sources, now: number): string[] {
  if (!ledger.hasResults) return [];
  const remarks: string[] = [];
  const good = ledger.good();
  if (good.length === 0) remarks.push('The results hold no good host, so they add no upgrade.');

  const old = good.filter(([, time]) => now - time > FRESH_DAYS * DAY_MS);
  if (old.length > 0) {
    const oldest = new Date(old.reduce((first, [, time]) => Math.min(first, time), now)).toISOString().slice(0, 10);
    remarks.push(
      `The release upgrades ${counted(old.length, 'host')} last found good over ${FRESH_DAYS} days ago, as early as ${oldest}: ${examples(old.map(([host]) => host))}`,
    );
  }

  const doubted = ledger.doubted();
  if (doubted.length === 0) return remarks;
  const named = new Set([
    ...ownRulesets.flatMap(({ targets }) => targets),
    ...[...underWildcards(ownRulesets, doubted).values()].flat(),
  ]);
  const upgraded = doubted.filter((host) => named.has(host));
  if (upgraded.length > 0)
    remarks.push(
      `Your other sources upgrade ${counted(upgraded.length, 'host')} that the results call broken or unknown: ${examples(upgraded)}`,
    );
  return remarks;
}
