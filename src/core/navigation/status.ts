/** Many servers answer on port 443 with an error for every address. These tell that from a page that is really gone. */

/** A sign-in, and a limit on requests, show that the site is there. */
const SIGNS_OF_LIFE = [401, 407, 429];

/** A server's answer, as far as it matters here. */
export interface Answer {
  status: number;
  header(name: string): string | null;
}

export function isErrorStatus(status: number): boolean {
  return status >= 400 && !SIGNS_OF_LIFE.includes(status);
}

/** By the headers that Cloudflare, AWS, Vercel and DataDome give their checks for bots. */
function isChallenge({ header }: Answer): boolean {
  return ['cf-mitigated', 'x-amzn-waf-action', 'x-vercel-mitigated', 'x-datadome'].some(
    (name) => header(name) !== null,
  );
}

/** Whether the front page's answer says that the host is not served over HTTPS. */
export function isUnserved(front: Answer): boolean {
  const hasHsts = /max-age\s*=\s*"?0*[1-9]/i.test(front.header('strict-transport-security') ?? '');
  return isErrorStatus(front.status) && !hasHsts && !isChallenge(front);
}

/** Whether an error status means that HTTPS does not serve the site. Without the front page, only a missing page below it is taken for gone. */
export function isSiteUnserved(
  front: Answer | 'unasked' | undefined,
  address: string,
  status: number | undefined,
): boolean {
  if (front !== 'unasked') return front !== undefined && isUnserved(front);
  return !((status === 404 || status === 410) && new URL(address).pathname !== '/');
}
