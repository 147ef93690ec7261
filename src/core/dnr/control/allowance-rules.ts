import { groupBy, unique } from '../../collections.js';
import { type Allowance, hostsWith, namesOf, tabOf } from '../../policy/allowances.js';
import { rangePattern } from '../../policy/ip-range.js';
import type { Level } from '../../policy/levels.js';
import type { DnrCondition, DnrRule } from '../rule.js';
import { PRIORITY } from './priorities.js';
import { allowPlaintext, exactly, frameTreeRules, GET_PAGES } from './rule-parts.js';

const ANY_START = '^[a-z]+://(?:[^/]*@)?';
const ALL_BUT_GET_PAGES = [
  { excludedResourceTypes: ['main_frame'] },
  { resourceTypes: ['main_frame'], requestMethods: ['post'] },
];
/** Chrome takes no pattern that counts more dots. */
const MOST_DOTS = 8;

/** A domain condition also holds for subdomains, which have more dots. So hosts are grouped by their number of dots. */
function hostConditions(allowances: readonly Allowance[]): DnrCondition[] {
  return [...groupBy(allowances, ({ port }) => port)].flatMap(([port, own]) => {
    const end = `\\.?${port === undefined ? '(?::\\d+)?' : port && `:${port}`}/`;
    return [...groupBy(unique(own.flatMap(namesOf)), (host) => host.split('.').length - 1)].flatMap(
      ([dots, hosts]): DnrCondition[] => {
        if (dots > MOST_DOTS)
          return hosts.map((host) => ({ requestDomains: [host], regexFilter: `^[a-z]+://[^/]*${end}` }));
        const name = dots === 0 ? String.raw`(?:[^./@:]+|\[[^/]+\])` : `(?:[^./@]+\\.){${dots}}[^./@:]+`;
        return [{ requestDomains: hosts, regexFilter: ANY_START + name + end }];
      },
    );
  });
}

function rulesOfOneTab(allowances: readonly Allowance[], level: Level): DnrRule[] {
  const withReach = (reach: Allowance['reach']): Allowance[] => allowances.filter((one) => one.reach === reach);
  const domains = hostsWith(allowances, 'domain');
  const conditions: DnrCondition[] = [
    ...hostConditions(withReach('host').filter(({ triesHttpsFirst }) => !triesHttpsFirst)),
    ...(domains.length > 0 ? [{ requestDomains: domains }] : []),
    ...hostsWith(allowances, 'range').map((range) => ({ regexFilter: `${ANY_START}${rangePattern(range)}[:/]` })),
  ];
  const pages = withReach('address').flatMap(({ url, host }) =>
    exactly(url!).map((match): DnrRule => ({
      priority: PRIORITY.allowance,
      action: { type: 'allow' },
      condition: { ...match, requestDomains: [host], ...GET_PAGES },
    })),
  );
  const allButGetPages = hostConditions(withReach('host').filter(({ triesHttpsFirst }) => triesHttpsFirst)).flatMap(
    (condition) =>
      ALL_BUT_GET_PAGES.map((types): DnrRule => ({
        priority: PRIORITY.allowance,
        action: { type: 'allow' },
        condition: { ...condition, ...types },
      })),
  );
  return [
    ...allButGetPages,
    ...frameTreeRules(hostsWith(allowances, 'site'), PRIORITY.excludedSite),
    ...conditions.flatMap((condition) => allowPlaintext(PRIORITY.allowance, condition, level)),
    ...pages,
  ];
}

/**
 * Chrome's form of the allowances. Those that change only the level are among the level's rules. Chrome has no condition
 * for private windows, so private allowances name `privateTabs`.
 */
export function allowanceRules(allowances: readonly Allowance[], level: Level, privateTabs: number[] = []): DnrRule[] {
  const groups = groupBy(allowances, (one) => tabOf(one) ?? (one.isPrivate ? 'private' : 'all'));
  return [...groups].flatMap(([where, own]) => {
    if (where === 'all') return rulesOfOneTab(own, level);
    const tabIds = where === 'private' ? privateTabs : [where];
    if (tabIds.length === 0) return [];
    return rulesOfOneTab(own, level).map((rule) => ({ ...rule, condition: { ...rule.condition, tabIds } }));
  });
}

/** Exempts what the service workers of excluded sites fetch. Only a session rule can say "in no tab". */
export function workerRules(allowances: readonly Allowance[], level: Level): DnrRule[] {
  const initiatorDomains = hostsWith(allowances, 'site');
  if (initiatorDomains.length === 0) return [];
  return allowPlaintext(PRIORITY.excludedSite, { initiatorDomains, tabIds: [-1] }, level);
}
