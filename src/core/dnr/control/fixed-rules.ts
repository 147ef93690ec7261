import { HTTP } from '../../engine/url.js';
import { PROBE_DOMAINS, PROBE_PREFIXES, PROBES } from '../../policy/levels.js';
import { LOCAL_DOMAINS } from '../../policy/local-hosts.js';
import { type DnrCondition, type DnrRule, EVERY_HTTP_TYPE, hookRule } from '../rule.js';
import { PRIORITY } from './priorities.js';

/** Rules that are the same under all settings, and follow from no ruleset. */

export function probeRules(): DnrRule[] {
  const pages = { resourceTypes: ['main_frame'] };
  const text = (urlFilter: string): DnrCondition => ({ urlFilter, isUrlFilterCaseSensitive: true });
  return [
    { requestDomains: PROBE_DOMAINS, ...pages },
    ...PROBE_PREFIXES.map((prefix) => ({ ...text(`|${prefix}`), ...pages })),
    ...PROBES.map((url) => ({ ...text(`|${url}|`), ...EVERY_HTTP_TYPE })),
  ].map((condition) => ({ priority: PRIORITY.portalProbe, action: { type: 'allow' }, condition }));
}

/** To a fetch, Chrome's upgrade is a redirect to another origin. That sends `Origin: null`, and drops `Authorization`. */
export function fetchRule(): DnrRule {
  const condition = { urlFilter: `|${HTTP}`, resourceTypes: ['xmlhttprequest'] };
  return { priority: PRIORITY.fetches, action: { type: 'allow' }, condition };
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
