import { getDomain } from 'tldts';
import { hostOf } from './host.js';

/** The registrable domain, private suffixes counted; the host itself where there is none. */
export function siteOf(host: string): string {
  return getDomain(host, { allowPrivateDomains: true, extractHostname: false, validateHostname: false }) ?? host;
}

const PLAIN_ORIGIN = /^https:\/\/((?:[a-z\d_-]+\.)*[a-z][a-z\d]*)\//;

/** Whether a rule's answer, a valid URL, lies on another site than `host`. */
export function isCrossSite(host: string, answer: string): boolean {
  const other = PLAIN_ORIGIN.exec(answer)?.[1] ?? hostOf(new URL(answer));
  return other !== host && siteOf(other) !== siteOf(host);
}
