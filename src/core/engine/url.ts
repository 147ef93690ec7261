import { codeAt } from '../chars.js';
import { quote, UpshiftError } from '../errors.js';
import { hostOf, tryUrl } from '../host.js';
import { LIMITS, tooLarge } from '../limits.js';

export const HTTP = 'http://';

/** An `http:` URL in the form that rules are matched against. */
export interface HttpUrl {
  /** Canonical, without credentials and without trailing dots on the host. */
  href: string;
  host: string;
  /** `user:password@`, or empty. */
  credentials: string;
}

export function parseUrl(text: string): URL {
  if (text.length > LIMITS.urlLength) throw tooLarge('the URL', LIMITS.urlLength);
  const url = tryUrl(text);
  if (!url) throw new UpshiftError(`${quote(text)} is not a valid URL`);
  return url;
}

export function toHttpUrl(url: URL): HttpUrl | undefined {
  if (url.protocol !== 'http:') return undefined;
  const { href, port } = url;
  const host = hostOf(url);
  // `a.1..` is a valid host, but `a.1` is not.
  if (host !== url.hostname && !tryUrl(HTTP + host)) return undefined;
  const path = href.indexOf('/', HTTP.length);
  const credentials = href.slice(HTTP.length, href.lastIndexOf('@', path) + 1);
  return { href: `${HTTP}${host}${port && `:${port}`}${href.slice(path)}`, host, credentials };
}

/** As `startsWith`, which V8 would call instead of inlining. */
export function startsWithHttp(url: string): boolean {
  if (url.length < HTTP.length) return false;
  const scheme =
    codeAt(url, 0) === 0x68 && codeAt(url, 1) === 0x74 && codeAt(url, 2) === 0x74 && codeAt(url, 3) === 0x70;
  return scheme && codeAt(url, 4) === 0x3a && codeAt(url, 5) === 0x2f && codeAt(url, 6) === 0x2f;
}

/** The characters that every runtime's `URL` leaves alone in a path, a query and a fragment. */
const PLAIN_PATH_CHAR = Uint8Array.from({ length: 128 }, (_, code) =>
  Number(/[\w!#$%&()*+,./:;=?@~-]/.test(String.fromCharCode(code))),
);

/** True only if `URL` would keep the text from `start`, a slash, as it is. */
export function hasCanonicalPath(url: string, start: number): boolean {
  let previous = 0;
  for (let i = start, end = url.length; i < end; i++) {
    const code = codeAt(url, i);
    if (code > 127 || PLAIN_PATH_CHAR[code] === 0) return false;
    // `/.` and `/%2e` may begin a dot segment.
    if (
      code === 0x2e
        ? previous === 0x2f
        : code === 0x25 && codeAt(url, i + 1) === 0x32 && (codeAt(url, i + 2) | 0x20) === 0x65
    )
      return false;
    previous = code;
  }
  return true;
}

/** True only if the text is a valid `https:` URL whatever follows it. */
export function startsWithHttpsOrigin(text: string): boolean {
  return /^https:\/\/(?![^/]*--)(?:[\w-]+\.)*[a-z][a-z0-9]*\//.test(text);
}

/** Whether a rule's result may be used: a valid `https:` URL, or `http:` on an onion service. */
export function isAcceptableAnswer(answer: string): boolean {
  if (startsWithHttpsOrigin(answer)) return true;
  const url = tryUrl(answer);
  return url?.protocol === 'https:' || (url?.protocol === 'http:' && hostOf(url).endsWith('.onion'));
}

export function withCredentials(answer: string, credentials: string): string {
  if (!credentials) return answer;
  const withScheme = /^https?:\/\/(?![/\\])/.test(answer) ? answer : new URL(answer).href;
  return withScheme.replace(/\/\/(?:[^/\\?#]*@)?/, () => `//${credentials}`);
}
