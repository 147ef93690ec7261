import { HTTP } from '../../engine/url.js';
import { LOCAL_DOMAINS, LOCAL_HOST_PATTERNS, PROBE_DOMAINS, PROBE_PREFIXES } from '../../policy/exemptions.js';
import { PRIORITY } from './priorities.js';
import { escapeRe2, fitsChrome } from '../re2.js';
import { type DnrCondition, type DnrRule, EVERY_HTTP_TYPE, hookRule } from '../rule.js';

/** Rules that follow from the policy and the settings rather than from rulesets. */

const WEBSOCKET = { resourceTypes: ['websocket'] };
const NO_TAB = -1;

/** These must not hold for `https:`, where an `allow` has nothing to do. */
function allowPlaintext(priority: number, condition: DnrCondition): DnrRule[] {
  return [EVERY_HTTP_TYPE, WEBSOCKET].map((types) => ({
    priority,
    action: { type: 'allow' },
    condition: { ...condition, ...types },
  }));
}

export function probeRules(): DnrRule[] {
  const prefixes = PROBE_PREFIXES.map((text): DnrRule => {
    const condition = { urlFilter: `|${text}`, isUrlFilterCaseSensitive: true, ...EVERY_HTTP_TYPE };
    return { priority: PRIORITY.portalProbe, action: { type: 'allow' }, condition };
  });
  return [...allowPlaintext(PRIORITY.portalProbe, { requestDomains: PROBE_DOMAINS }), ...prefixes];
}

export function offRules(): DnrRule[] {
  return allowPlaintext(PRIORITY.off, {});
}

export function httpsOnlyRules(): DnrRule[] {
  const local = (host: string): DnrCondition => ({ regexFilter: `^(?:http|ws)://(?:[^/]*@)?${host}\\.*(?::\\d+)?/` });
  return [
    {
      priority: PRIORITY.httpsOnly,
      action: { type: 'upgradeScheme' },
      condition: { urlFilter: `|${HTTP}`, ...EVERY_HTTP_TYPE },
    },
    // Chrome can neither upgrade nor redirect a WebSocket.
    { priority: PRIORITY.httpsOnly, action: { type: 'block' }, condition: { urlFilter: '|ws://', ...WEBSOCKET } },
    ...[{ requestDomains: LOCAL_DOMAINS }, ...LOCAL_HOST_PATTERNS.map(local)].flatMap((condition) =>
      allowPlaintext(PRIORITY.localHost, condition),
    ),
  ];
}

/** A Bloom list cannot be written as rules, so each navigation that no rule decides asks the hook. */
export function listHookRule(): DnrRule {
  return hookRule(PRIORITY.listHook, { regexFilter: `^${HTTP}` });
}

/** Exempts the whole frame tree of tabs on these sites; only of the given tabs, if any. */
export function exclusionRules(sites: readonly string[], tabIds?: number[]): DnrRule[] {
  if (sites.length === 0 || tabIds?.length === 0) return [];
  const condition = { requestDomains: [...sites], resourceTypes: ['main_frame'], ...(tabIds && { tabIds }) };
  return [{ priority: PRIORITY.excludedSite, action: { type: 'allowAllRequests' }, condition }];
}

/** Exempts what the service workers of these sites fetch. Only a session rule can say "in no tab". */
export function workerExclusionRules(sites: readonly string[]): DnrRule[] {
  return sites.length === 0
    ? []
    : allowPlaintext(PRIORITY.excludedSite, { initiatorDomains: [...sites], tabIds: [NO_TAB] });
}

/** Lets just this URL past the hook. Undefined if no rule can spell it: `urlFilter` cannot escape `*`, `^` or `|`. */
export function passRule(url: string, type: 'main_frame' | 'sub_frame'): DnrRule | undefined {
  const match = /[*^|]/.test(url) ? { regexFilter: `^${escapeRe2(url)}$` } : { urlFilter: `|${url}|` };
  if (match.regexFilter && (url.length > 100 || !fitsChrome(match.regexFilter))) return undefined;
  const condition = { ...match, isUrlFilterCaseSensitive: true, resourceTypes: [type], requestMethods: ['get'] };
  return { priority: PRIORITY.pass, action: { type: 'allow' }, condition };
}
