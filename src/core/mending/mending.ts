import { PRIORITY } from '../dnr/control/priorities.js';
import type { DnrRule } from '../dnr/rule.js';
import { hostOf } from '../host.js';
import { hostIn } from '../navigation/addresses.js';
import { type Findings, isLocal, isPublic } from './findings.js';

/** A host whose pages get the header that makes the browser load their `http:` parts over HTTPS. */
export interface Mended {
  host: string;
  /** A page that began to load before this has no such header. */
  since: number;
  /** No rule can name the private windows, so there the header is for one tab. */
  tabId?: number | undefined;
  isPrivate?: boolean | undefined;
  /** The user has taken it back, so it is not done again unasked. */
  isUndone?: boolean | undefined;
}

export function mendingRules(mended: readonly Mended[]): DnrRule[] {
  return mended
    .filter(({ isUndone }) => !isUndone)
    .map(({ host, tabId }) => ({
      priority: PRIORITY.mending,
      action: {
        type: 'modifyHeaders',
        responseHeaders: [
          { header: 'Content-Security-Policy', operation: 'append', value: 'upgrade-insecure-requests' },
        ],
      },
      condition: {
        urlFilter: `|https://${host}/`,
        resourceTypes: ['main_frame'],
        ...(tabId !== undefined && { tabIds: [tabId] }),
      },
    }));
}

const TOKEN_NAME =
  /token|ticket|nonce|otp|secret|sig|auth|verif|confirm|activat|reset|magic|invit|unsubscr|^(?:code|key)$/i;
/** A long run of letters and digits that is no word and no plain number. Hyphens count only in a UUID, as titles have them. */
const RANDOM_TEXT = /(?=[a-z_]*\d)(?=[\d_]*[a-z])\w{20}|[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}/i;

/** Whether a second request for the address might be refused, or do something twice. */
export function mayBeOneTime(address: string): boolean {
  const { pathname, search, searchParams } = new URL(address);
  const folders = pathname.split('/').slice(1, -1);
  const isAction = (name: string): boolean =>
    /^(?:verify|confirm|activate|reset|magic|invite|unsubscribe|token)\b/i.test(name);
  return (
    RANDOM_TEXT.test(pathname + search) ||
    [...searchParams.keys()].some((name) => TOKEN_NAME.test(name)) ||
    [...folders, ...(search ? pathname.split('/').slice(-1) : [])].some(isAction)
  );
}

/** Whether a reload, or the header, could do harm. Mending is then left to the user. */
export function mayDoHarm(findings: Findings, method: string, isUpgraded: (url: URL) => boolean): boolean {
  const { address, isTouched, parts, media, forms, links } = findings;
  const isOwn = (url: URL): boolean => hostOf(url) === hostIn(address);
  return (
    method !== 'GET' ||
    isTouched ||
    mayBeOneTime(address) ||
    [...parts, ...media].some(isLocal) ||
    forms.some((url) => !(isPublic(url) && (isOwn(url) || isUpgraded(url)))) ||
    links.some((url) => isOwn(url) && url.port !== '')
  );
}
