import { HTTP } from '../../engine/url.js';
import { LOCAL_DOMAINS, LOCAL_HOST_PATTERNS, PROBE_DOMAINS, PROBE_PREFIXES } from '../../policy/exemptions.js';
import { groupBy, unique } from '../../collections.js';
import { withTwin } from '../../host.js';
import { addressKey, hostIn, withoutCredentials } from '../../navigation/addresses.js';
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

/** `exempt` sites are spared with all that their pages load. */
export function httpsOnlyRules(exempt: readonly string[] = [], hasAccess = true): DnrRule[] {
  const priority = hasAccess ? PRIORITY.httpsOnly : PRIORITY.httpsOnlyWithoutAccess;
  const local = (host: string): DnrCondition => ({ regexFilter: `^(?:http|ws)://(?:[^/]*@)?${host}\\.*(?::\\d+)?/` });
  return [
    { priority, action: { type: 'upgradeScheme' }, condition: { urlFilter: `|${HTTP}`, ...EVERY_HTTP_TYPE } },
    // Chrome can neither upgrade nor redirect a WebSocket.
    { priority, action: { type: 'block' }, condition: { urlFilter: '|ws://', ...WEBSOCKET } },
    ...[{ requestDomains: [...LOCAL_DOMAINS, ...exempt] }, ...LOCAL_HOST_PATTERNS.map(local)].flatMap((condition) =>
      allowPlaintext(priority + 1, condition),
    ),
    ...exclusionRules(exempt).map((rule) => ({ ...rule, priority: priority + 1 })),
  ];
}

/** A host that has a dot and is no IP address. */
const PUBLIC_NAME = String.raw`^http://(?:[^/]*@)?[^/@]*\.[a-z][^./@]*\.*(?::\d+)?/`;

export const PUBLIC_NAMES: DnrCondition = { regexFilter: PUBLIC_NAME, excludedRequestDomains: LOCAL_DOMAINS };

/** A hook rule that lists no domains. It keeps off local hosts. */
export function sharedHookRule(priority: number, regexFilter = `^${HTTP}`): DnrRule {
  return hookRule(priority, regexFilter === `^${HTTP}` ? PUBLIC_NAMES : { ...PUBLIC_NAMES, regexFilter });
}

/** A Bloom list cannot be written as rules, so each page load on the default port that no rule decides asks the hook. */
export function listHookRule(): DnrRule {
  return sharedHookRule(PRIORITY.listHook, PUBLIC_NAME.replace(String.raw`(?::\d+)?`, '').replace('[^./@]', '[^./@:]'));
}

/** Leaves exactly these hosts and their twins plain, on any port; only in the given tab, if any. */
export function exceptionRules(hosts: readonly string[], tabId?: number): DnrRule[] {
  const tab = tabId !== undefined && { tabIds: [tabId] };
  const exactly = (requestDomains: string[], dots: number): DnrCondition => ({
    requestDomains,
    // A domain condition also holds for subdomains, which have more dots.
    ...(dots < 9 && { regexFilter: `^[a-z]+://(?:[^/]*@)?(?:[^./@]+\\.){${dots}}[^./@]+\\.?(?::\\d+)?/` }),
  });
  return [...groupBy(unique(hosts.flatMap(withTwin)), (host) => host.split('.').length - 1)].flatMap(([dots, group]) =>
    allowPlaintext(PRIORITY.exception, { ...exactly(group, dots), ...tab }),
  );
}

/** A `urlFilter` for the addresses that start like this one. It cannot escape `*`, `^` or `|`, so it ends before them. */
function startingWith(url: string): string {
  return `|${addressKey(url).split(/[*^|]/, 1)[0]}`;
}

/** Keeps the parts of one tab's pages from going back to these `http:` addresses. */
export function loopBlockRule(prefix: string, tabId: number): DnrRule {
  const condition = { urlFilter: startingWith(prefix), excludedResourceTypes: ['main_frame'], tabIds: [tabId] };
  return { priority: PRIORITY.loopBlock, action: { type: 'block' }, condition };
}

/** Sends one tab's load of a secure page back to HTTP, which makes Chrome's own upgrading give up on it. */
export function fallbackRule(url: string, tabId: number): DnrRule {
  const condition = { urlFilter: startingWith(url), resourceTypes: ['main_frame'], tabIds: [tabId] };
  return {
    priority: PRIORITY.fallback,
    action: { type: 'redirect', redirect: { transform: { scheme: 'http' } } },
    condition,
  };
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
export function passRule(address: string): DnrRule | undefined {
  const url = withoutCredentials(address);
  // A password must not be written into a rule, so any credentials will do.
  const [rest, hasCredentials] = [url.slice(HTTP.length), url !== address];
  const match = /[*^|]/.test(url)
    ? { regexFilter: `^${HTTP}${hasCredentials ? '[^/]*@' : ''}${escapeRe2(rest)}$` }
    : { urlFilter: `|${HTTP}${hasCredentials ? '*@' : ''}${rest}|` };
  if (match.regexFilter && (url.length > 100 || !fitsChrome(match.regexFilter))) return undefined;
  const condition = {
    ...match,
    ...(hasCredentials && { requestDomains: [hostIn(url)] }),
    isUrlFilterCaseSensitive: true,
    resourceTypes: ['main_frame'],
    requestMethods: ['get'],
  };
  return { priority: PRIORITY.pass, action: { type: 'allow' }, condition };
}
