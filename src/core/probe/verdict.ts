import { hostOf, withTwin } from '../host.js';
import { compare } from './compare.js';
import type { FaultKind, Observation, Page, Pair, Visit } from './observation.js';
import type { Result } from './results.js';

export type Verdict = Pick<Result, 'verdict' | 'reason'> & { url?: string | undefined };

const NOT_THE_SITE: FaultKind[] = ['too-slow', 'private-address', 'robots', 'throttled', 'proxy-error'];
/** What a proxy or a load balancer says in place of a server that does not answer. */
const NO_SERVER = [426, 502, 503, 504];
const DEFAULT_PAGE =
  /^(?:welcome to (?:nginx|openresty|centos)|apache2? .*(?:default|test) page|test page for|it works|iis windows|default (?:web ?site|page)|web server's default page|caddy works)/i;

const good = (reason: string): Verdict => ({ verdict: 'good', reason });
const broken = (reason: string): Verdict => ({ verdict: 'broken', reason });
const unknown = (reason: string): Verdict => ({ verdict: 'unknown', reason });

const works = ({ page }: Visit): boolean => page !== undefined && page.status >= 200 && page.status < 300;

/** Whether the server itself sends visitors where Upshift would. */
export function redirectsToAnswer({ http, https }: Pair): boolean {
  return http.chain[1] !== undefined && http.chain[1] === https.chain[0];
}

/** Where the secure address leads to `http:`: on the host that was asked for, which would loop, or elsewhere. */
function plainStop({ http, https }: Pair): 'here' | 'elsewhere' | undefined {
  const stops = [...https.chain, https.page?.refresh ?? ''].filter((url) => url.startsWith('http:'));
  const own = withTwin(hostOf(new URL(http.chain[0]!)));
  if (stops.length === 0) return undefined;
  return stops.some((url) => own.includes(hostOf(new URL(url)))) ? 'here' : 'elsewhere';
}

function judgeSecurePage(page: Page): Verdict | undefined {
  if (page.plainPart) return { ...unknown('mixed-content'), url: page.plainPart };
  return page.scriptLeaves ? unknown('script-leads-to-http') : undefined;
}

function judgeWithoutHttp(pair: Pair): Verdict {
  const { http, https } = pair;
  if (!works(https) || plainStop(pair)) return unknown('both-fail');
  const isSilent =
    http.chain.length === 1 &&
    (http.page
      ? NO_SERVER.includes(http.page.status)
      : http.fault === 'no-connection' || http.fault === 'no-such-host');
  if (!isSilent || DEFAULT_PAGE.test(https.page!.title)) return unknown('mixed-evidence');
  return judgeSecurePage(https.page!) ?? good('only-https');
}

export function judgePair(pair: Pair): Verdict {
  const { http, https, again } = pair;
  const hindrance = [http, https, again].find((visit) => NOT_THE_SITE.includes(visit?.fault as FaultKind));
  if (hindrance) return unknown(hindrance.fault!);
  if (!works(http)) return judgeWithoutHttp(pair);
  const stop = plainStop(pair);
  if (stop) return stop === 'here' ? broken('back-to-http') : unknown('leads-to-other-http');
  if (https.fault) return broken(https.fault);
  if (!works(https)) return broken('error-status');
  if (redirectsToAnswer(pair)) return judgeSecurePage(https.page) ?? good('redirects');
  const likeness = again && !again.page ? 'unclear' : compare(http.page!, https.page, again?.page);
  if (likeness !== 'same') return likeness === 'other' ? broken('another-page') : unknown('mixed-evidence');
  return judgeSecurePage(https.page) ?? good(https.hsts ? 'hsts' : 'pages-match');
}

function judgeDeeper(pair: Pair): Verdict | undefined {
  // A dead link, or one that the prober may not follow, says nothing.
  if (pair.http.fault === 'robots' || pair.http.fault === 'private-address' || (pair.http.page && !works(pair.http)))
    return undefined;
  const { verdict, reason, url = pair.https.chain[0] } = judgePair(pair);
  if (verdict === 'good' || reason === 'both-fail') return undefined;
  // The front page has just connected, so this may be a passing fault.
  if (reason === 'no-connection') return { ...unknown('mixed-evidence'), url };
  return { verdict, reason: verdict === 'broken' ? 'deeper-pages' : reason, url };
}

/** A server that answers everything with one page, on one scheme only, is not serving the same site. */
function judgeMissing({ http, https }: Pair): Verdict | undefined {
  if (http.fault === 'robots' || https.fault === 'robots') return undefined;
  if (http.fault === 'throttled' || https.fault === 'throttled') return unknown('throttled');
  const kindOf = ({ page }: Visit): number | undefined => page && Math.floor(page.status / 100);
  return kindOf(http) === kindOf(https) ? undefined : { ...unknown('mixed-evidence'), url: https.chain[0] };
}

/** A wrong `good` breaks a site for every subscriber, so each doubt makes it `unknown`. */
export function judge({ front, deeper, missing }: Observation): Verdict {
  const first = judgePair(front);
  const others = first.verdict === 'good' ? [...deeper.map(judgeDeeper), missing && judgeMissing(missing)] : [];
  const findings = [first, ...others].filter((one) => one !== undefined);
  const worst =
    findings.find(({ verdict }) => verdict === 'broken') ?? findings.find(({ verdict }) => verdict === 'unknown');
  // The site says that its HTTPS is whole, and its pages say otherwise.
  if (worst?.reason === 'another-page' && front.https.hsts) return unknown('mixed-evidence');
  return worst ?? (front.https.page?.isCut && first.reason === 'pages-match' ? unknown('too-large') : first);
}
