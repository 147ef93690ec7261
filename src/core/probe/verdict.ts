/*
 * One question decides: would a person's browser be worse off with the upgrade?
 *
 *   1. If HTTP itself redirects to the secure address, the upgrade changes nothing.
 *   2. Otherwise `good` needs the real page and its parts, the same on both schemes.
 *   3. `broken` needs a failure that a browser would meet too.
 *   4. HTTP being down is no evidence for HTTPS.
 */
import { hostIn } from '../navigation/addresses.js';
import { compare, isSameCode } from './compare.js';
import { BROWSER_FAULTS, type Observation, type Page, type Pair, type PartPair, type Visit } from './observation.js';
import type { Result } from './results.js';

export type Verdict = Pick<Result, 'verdict' | 'reason'> & { url?: string | undefined };

/** What a proxy or a load balancer says in place of a server that does not answer. */
const NO_SERVER = [502, 503, 504];
/** What firewalls and rate limits answer to a robot, while a person gets the page. */
const FOR_ROBOTS = [202, 403, 405, 406, 412, 418, 429, 503, 508, 509, 999];

const good = (reason: string): Verdict => ({ verdict: 'good', reason });
const broken = (reason: string): Verdict => ({ verdict: 'broken', reason });
const unknown = (reason: string): Verdict => ({ verdict: 'unknown', reason });

export const works = ({ page }: Visit): boolean => page?.status === 200;

/** Why the visit says nothing of what a browser would get. */
function hindranceIn({ page, fault }: Visit): string | undefined {
  if (fault) return (BROWSER_FAULTS as readonly string[]).includes(fault) ? undefined : fault;
  if (page.standsIn === 'challenge') return 'challenge';
  return FOR_ROBOTS.includes(page.status) ? 'refuses-robots' : undefined;
}

/** Whether no server answered for the first address. */
export function isDown({ chain, page, fault }: Visit): boolean {
  const isSilent = ['no-connection', 'no-such-host', 'server-error'].includes(fault ?? '');
  return chain.length === 1 && (page ? NO_SERVER.includes(page.status) : isSilent);
}

/** Whether the server itself sends visitors where Upshift would, so that all which follows is the same. */
export function changesNothing({ http, https }: Pair): boolean {
  if (works(http) && works(https) && http.chain.at(-1) === https.chain.at(-1)) return true;
  const isRedirected = http.chain[1] === https.chain[0] && https.isCertified && !https.isUpgradedAgain;
  // An answer that was not seen might have led back. A cookie from the redirect might have been needed.
  const isSeen = https.page !== undefined || https.fault === 'throttled' || https.chain.length > 1;
  return isRedirected && isSeen && works(http) === works(https);
}

/** Undefined if both schemes gave a page, which must then be compared. */
function judgeAnswers(pair: Pair): Verdict | undefined {
  const { http, https, again } = pair;
  if (changesNothing(pair)) return good('redirects');
  if (isDown(http)) return unknown(works(https) ? 'http-down' : 'both-fail');
  const hindrance = [http, https, again ?? http].map(hindranceIn).find(Boolean);
  if (hindrance) return unknown(hindrance);
  if (!works(http)) return unknown(works(https) ? 'mixed-evidence' : 'both-fail');
  if (https.fault) return broken(https.fault);
  if (!works(https)) return https.page.status >= 400 ? broken('error-status') : unknown('mixed-evidence');
  if (again && !works(again)) return unknown('mixed-evidence');
  return https.chain.at(-1)!.startsWith('http:') ? unknown('leads-to-other-http') : undefined;
}

function judgeSecureContent(page: Page): Verdict | undefined {
  if (page.plainPart) return { ...unknown('mixed-content'), url: page.plainPart };
  return page.scriptLeaves ? unknown('script-leads-to-http') : undefined;
}

export function judgePair(pair: Pair): Verdict {
  const early = judgeAnswers(pair);
  if (early) return early;
  const [plain, secure] = [pair.http.page!, pair.https.page!];
  if (plain.standsIn ?? secure.standsIn)
    return unknown(secure.scriptLeaves ? 'script-leads-to-http' : 'script-leads-on');
  const likeness = compare(plain, secure, pair.again?.page);
  if (likeness !== 'same') return likeness === 'other' ? broken('another-page') : unknown('mixed-evidence');
  return judgeSecureContent(secure) ?? good(pair.https.hsts ? 'hsts' : 'pages-match');
}

/** Whether a browser gets nothing there even without the upgrade. */
const isDead = (http: Visit): boolean => !works(http) && hindranceIn(http) === undefined;

function judgeDeeper(pair: Pair): Verdict | undefined {
  const { http, https } = pair;
  // A link that the prober may not follow on either scheme says nothing.
  const isClosed = http.fault === 'robots' || http.fault === 'private-address' || http.page?.status === 403;
  if (isClosed || (http.page && isDead(http))) return undefined;
  const { verdict, reason, url = https.chain[0] } = judgePair(pair);
  if (verdict === 'good' || reason === 'both-fail') return undefined;
  return { verdict, reason: verdict === 'broken' ? 'deeper-pages' : reason, url };
}

function judgeCode({ http, https, again }: PartPair): Verdict | undefined {
  const [plain, secure] = [http.page!, https.page!];
  // Many servers answer for a file that they lack with a page.
  if (secure.type === 'text/html' && plain.type !== 'text/html') return broken('another-page');
  const isSame = plain.type === secure.type && isSameCode(plain, secure, again?.page);
  return isSame ? judgeSecureContent(secure) : unknown('mixed-evidence');
}

function judgePart(part: PartPair, siteHost: string): Verdict | undefined {
  const { kind, http, https, isOnBothPages } = part;
  const url = https.chain[0]!;
  if (isOnBothPages && isDead(http)) return undefined;
  if (https.chain.some((address) => address.startsWith('http:'))) return { ...unknown('mixed-content'), url };
  const answers = kind === 'frame' ? judgePair(part) : judgeAnswers(part);
  const isAnswered = !answers || answers.verdict === 'good';
  if (kind === 'image') return isAnswered || http.fault === 'robots' ? undefined : { ...unknown('page-parts'), url };
  // Even a script that HTTP redirects to now runs in a secure page.
  const finding = !isAnswered ? answers : kind === 'frame' || !https.page ? undefined : judgeCode(part);
  if (!finding) return undefined;
  if (finding.verdict === 'unknown') return { ...finding, url: finding.url ?? url };
  // What another host serves may be only an advertisement, which is no reason to send the site back to plaintext.
  return { ...(isOnBothPages && hostIn(url) === siteHost ? broken : unknown)('page-parts'), url };
}

/** A server that answers everything with one page, on one scheme only, is not serving the same site. */
function judgeMissing(pair: Pair): Verdict | undefined {
  const { http, https } = pair;
  if (changesNothing(pair) || http.fault === 'robots' || https.fault === 'robots') return undefined;
  if (http.fault === 'throttled' || https.fault === 'throttled') return unknown('throttled');
  const kindOf = ({ page }: Visit): number | undefined => page && Math.floor(page.status / 100);
  return kindOf(http) === kindOf(https) ? undefined : { ...unknown('mixed-evidence'), url: https.chain[0] };
}

/** A wrong `good` breaks a site for every subscriber, so each doubt makes it `unknown`. */
export function judge({ front, deeper, parts, missing }: Observation): Verdict {
  const first = judgePair(front);
  const siteHost = hostIn(front.https.chain.at(-1)!);
  const others = [
    ...parts.map((part) => judgePart(part, siteHost)),
    ...deeper.map(judgeDeeper),
    missing && judgeMissing(missing),
  ];
  const findings = [first, ...others].filter((one) => one !== undefined);
  const worst =
    findings.find(({ verdict }) => verdict === 'broken') ?? findings.find(({ verdict }) => verdict === 'unknown');
  // The site says that its HTTPS is whole, and its pages say otherwise.
  if (worst?.reason === 'another-page' && front.https.hsts) return unknown('mixed-evidence');
  // Whoever has seen the front page gets HTTPS for all pages, even without Upshift.
  if (worst?.verdict === 'broken' && front.https.hsts && front.http.chain.includes(front.https.chain[0]!))
    return { ...unknown('mixed-evidence'), url: worst.url };
  return worst ?? (front.https.page?.isCut && first.reason === 'pages-match' ? unknown('too-large') : first);
}
