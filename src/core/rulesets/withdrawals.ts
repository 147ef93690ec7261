import * as v from 'valibot';
import { ensure, unique } from '../collections.js';
import { at, type ProblemHandler, quote, reporting, UpshiftError } from '../errors.js';
import { normaliseTarget } from '../host.js';
import { conform } from '../schema.js';
import type { Ruleset } from './ruleset.js';
import { simpleTargetsFor, TargetMap } from './targets.js';

const Withdrawals = v.object({ withdrawn: v.nullish(v.array(v.unknown()), []) });

function exactHost(item: unknown): string {
  const host = normaliseTarget(conform(v.string(), item, 'a withdrawn host'));
  if (host.includes('*')) throw new UpshiftError(`${quote(host)} cannot be withdrawn: it is not one host`);
  return host;
}

/** The hosts that the JSON of a release withdraws. */
export function withdrawnIn(release: unknown, file: string | undefined, onProblem: ProblemHandler): string[] {
  const { withdrawn } = at({ file }, () => conform(Withdrawals, release, 'the release'));
  return unique(withdrawn.flatMap((item) => reporting(onProblem, () => at({ file }, () => exactHost(item))) ?? []));
}

const isWildcard = (target: string): boolean => target.includes('*');
const patternFor = (host: string): string => `^http://${host.replace(/[.[\]]/g, '\\$&')}[:/]`;

/** For each ruleset, those of the hosts that its wildcards cover. */
export function underWildcards(rulesets: readonly Ruleset[], hosts: readonly string[]): Map<Ruleset, string[]> {
  const wildcards = new TargetMap<Ruleset>();
  for (const ruleset of rulesets) wildcards.add(ruleset.targets.filter(isWildcard), ruleset);
  const covered = new Map<Ruleset, string[]>();
  for (const host of hosts)
    for (const ruleset of wildcards.find(host, simpleTargetsFor(host))) ensure(covered, ruleset, () => []).push(host);
  return covered;
}

/**
 * The rulesets, changed so that none rewrites these hosts. Wildcards that cover one move to a copy of their ruleset,
 * which excludes it. This way, the exact hosts of a long list stay plain upgrades, which cost far less.
 */
export function withoutHosts(rulesets: readonly Ruleset[], hosts: readonly string[]): Ruleset[] {
  if (hosts.length === 0) return [...rulesets];
  const [withdrawn, covered] = [new Set(hosts), underWildcards(rulesets, hosts)];
  const changed = rulesets.flatMap((ruleset) => {
    const targets = ruleset.targets.filter((target) => !withdrawn.has(target));
    if (!covered.has(ruleset)) return { ...ruleset, targets };
    const exclusions = unique([...ruleset.exclusions, ...covered.get(ruleset)!.map(patternFor)]);
    return [
      { ...ruleset, targets: targets.filter((target) => !isWildcard(target)) },
      { ...ruleset, targets: targets.filter(isWildcard), exclusions },
    ];
  });
  return changed.filter(({ targets }) => targets.length > 0);
}
