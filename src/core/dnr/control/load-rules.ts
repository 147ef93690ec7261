import { HTTP } from '../../engine/url.js';
import { addressKey, hostIn, withoutCredentials } from '../../navigation/addresses.js';
import type { TabRedirect } from '../../navigation/load.js';
import { escapeRe2, fitsChrome } from '../re2.js';
import type { DnrRule } from '../rule.js';
import { PRIORITY } from './priorities.js';
import { exactly, GET_PAGES } from './rule-parts.js';

/** Rules for one load, which hold for a few seconds. */

/** Keeps the parts of one tab's pages from going back to the `http:` addresses that start with `prefix`. */
export function loopBlockRule(prefix: string, tabId: number): DnrRule {
  // A `urlFilter` cannot escape `*`, `^` or `|`, so it ends before them.
  const urlFilter = `|${addressKey(prefix).split(/[*^|]/, 1)[0]}`;
  const condition = { urlFilter, excludedResourceTypes: ['main_frame'], tabIds: [tabId] };
  return { priority: PRIORITY.loopBlock, action: { type: 'block' }, condition };
}

export function tabRedirectRules({ from, to }: TabRedirect, tabId: number): DnrRule[] {
  return from.flatMap(exactly).map((match) => ({
    priority: PRIORITY.tabRedirect,
    action: { type: 'redirect', redirect: { url: to } },
    condition: { ...match, ...GET_PAGES, tabIds: [tabId] },
  }));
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
    ...GET_PAGES,
  };
  return { priority: PRIORITY.pass, action: { type: 'allow' }, condition };
}
