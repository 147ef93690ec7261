import { unique } from '../../collections.js';
import { Lookup, type RuleIndex } from '../../engine/lookup.js';
import { HTTP } from '../../engine/url.js';
import { LayerInUse } from '../../policy/layer-in-use.js';
import { PACKAGED_LAYER } from '../../policy/layers.js';
import type { Level } from '../../policy/levels.js';
import { NOT_PUBLIC } from '../../policy/local-hosts.js';
import { publicEndings } from '../../policy/public-hosts.js';
import { targetKind } from '../../rulesets/targets.js';
import { upgradeRules } from '../emit/merge-drafts.js';
import type { Cell } from '../plan/cells.js';
import { type DnrRule, hookRule } from '../rule.js';
import { PRIORITY } from './priorities.js';
import { GET_PAGES } from './rule-parts.js';

/** The rules by which a page is first tried over HTTPS on its own host. */

/** A name with a dot in it, on the default port. */
const DEFAULT_PORT = String.raw`^${HTTP}(?:[^/]*@)?[^/@:]+\.[^./@:]+\.*/`;

/** Tries every public page, except on the `exempt` sites. */
export function httpsFirstRule(exempt: readonly string[]): DnrRule {
  const hosts = { requestDomains: publicEndings(), excludedRequestDomains: [...NOT_PUBLIC, ...exempt] };
  const condition = { regexFilter: DEFAULT_PORT, ...hosts, ...GET_PAGES };
  return { priority: PRIORITY.httpsFirst, action: { type: 'upgradeScheme' }, condition };
}

function hookRules(requestDomains: string[], priority: number): DnrRule[] {
  return requestDomains.length > 0 ? [hookRule(priority, { regexFilter: `^${HTTP}`, requestDomains })] : [];
}

/** What may upgrade a known HTTP host all the same. */
export interface LowerSources {
  packaged: RuleIndex;
  mixedContent: boolean;
  hasBloomList: boolean;
}

/** Spares exactly these hosts. That would also hide the sources of lower priority, so the hook gets the hosts of those. */
export function knownHttpRules(hosts: string[], { packaged, mixedContent, hasBloomList }: LowerSources): DnrRule[] {
  const layer = new LayerInUse(
    { id: PACKAGED_LAYER, index: packaged },
    { switches: {}, mixedContent, crossSite: false },
  );
  const lookup = new Lookup();
  const mayBeUpgraded = (host: string): boolean =>
    hasBloomList || (lookup.read(`${HTTP}${host}/`) && layer.knows(lookup));
  const spared = upgradeRules(hosts, PRIORITY.knownHttp).map(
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
  return [...spared, ...hookRules(hosts.filter(mayBeUpgraded), PRIORITY.knownHttp + 1)];
}

/**
 * The rules for a user's own hosts outrank HTTPS-first, and do not say whose rule or exclusion they stand for. So the
 * hook gets the pages that they may leave alone, or may send elsewhere by a packaged rule.
 */
export function overrideHookRules(cells: readonly Cell[], level: Level): DnrRule[] {
  const needsHook = ({ plan, isSpared, hasPackagedRules }: Cell): boolean =>
    plan.some(({ action }) => {
      if (action.kind === 'upgrade') return false;
      const mayLeave = action.kind === 'leave' || ('crossSite' in action && action.crossSite);
      return (mayLeave && level === 'all' && !isSpared) || (hasPackagedRules && action.kind !== 'leave');
    });
  // The hook already gets every page of the other kinds of wildcard that have patterns.
  const domains = cells
    .filter((cell) => ['exact', 'left'].includes(targetKind(cell.target)) && needsHook(cell))
    .map(({ target }) => target.replace('*.', ''))
    .filter((domain) => domain.includes('.'));
  return level === 'known' ? [] : hookRules(unique(domains), PRIORITY.overrideHook);
}
