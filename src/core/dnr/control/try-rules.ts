import { unique } from '../../collections.js';
import { HTTP } from '../../engine/url.js';
import { NOT_PUBLIC } from '../../policy/local-hosts.js';
import { publicEndings } from '../../policy/public-hosts.js';
import { targetKind } from '../../rulesets/targets.js';
import { upgradeRules } from '../emit/merge-drafts.js';
import type { Cell } from '../plan/cells.js';
import { type DnrRule, hookRule } from '../rule.js';
import { PRIORITY } from './priorities.js';
import { GET_PAGES } from './rule-parts.js';

/** The rules of the level "All sites". */

/** A name with a dot in it, on the default port. */
const DEFAULT_PORT = String.raw`^${HTTP}(?:[^/]*@)?[^/@:]+\.[^./@:]+\.*/`;

/** Tries every public page over HTTPS, except on the `exempt` sites and on exactly the known HTTP hosts. */
export function tryRules(knownHttp: readonly string[], exempt: readonly string[]): DnrRule[] {
  const hosts = { requestDomains: publicEndings(), excludedRequestDomains: [...NOT_PUBLIC, ...exempt] };
  const spared = upgradeRules(knownHttp, PRIORITY.knownHttp).map(
    ({ priority, condition: { regexFilter, urlFilter, requestDomains } }): DnrRule => ({
      priority,
      action: { type: 'allow' },
      condition: {
        ...(regexFilter ? { regexFilter } : { urlFilter }),
        ...(requestDomains && { requestDomains }),
        ...GET_PAGES,
      },
    }),
  );
  const condition = { regexFilter: DEFAULT_PORT, ...hosts, ...GET_PAGES };
  return [{ priority: PRIORITY.theTry, action: { type: 'upgradeScheme' }, condition }, ...spared];
}

/**
 * The domains on which rulesets leave some URLs alone. Compiled rules do not say whether that is because of an exclusion,
 * which also stops the try, or because no rule matches, which does not.
 */
export function domainsInDoubt(cells: readonly Cell[]): string[] {
  const inDoubt = cells.filter(({ plan, shadows, hasExclusions, isSpared }) => {
    const leaves = plan.map(({ action }) => action.kind === 'leave' || ('crossSite' in action && action.crossSite));
    const mayBeAllowed = shadows || leaves.slice(0, -1).includes(true) || plan.at(-1)?.action.kind === 'hook';
    return !isSpared && (hasExclusions || (mayBeAllowed && leaves.includes(true)));
  });
  // The hook already gets every page of the other kinds of wildcard that have patterns.
  const named = inDoubt.filter(({ target }) => targetKind(target) === 'exact' || targetKind(target) === 'left');
  return unique(named.map(({ target }) => target.replace('*.', ''))).filter((domain) => domain.includes('.'));
}

/** Lets the hook decide the pages of those domains. */
export function doubtRules(requestDomains: string[], priority: number): DnrRule[] {
  return requestDomains.length > 0 ? [hookRule(priority, { regexFilter: `^${HTTP}`, requestDomains })] : [];
}
