import { quote, UpshiftError } from './errors.js';
import { LIMITS } from './limits.js';

const CANONICAL = /^(?:[a-z0-9_-]+\.)*[a-z][a-z0-9_-]*$/;
const VALID = /^(?:[a-z0-9_-]+(?:\.[a-z0-9_-]+)*|\[[0-9a-f:]+\])$/;
// Browsers disagree on `*` in a host, so this label stands in while `URL` does its work.
const STAR = 'wildcard--label';

/** Undefined if the text is not a URL. Node 20's `URL.canParse` refuses `http://ü.de/` once its caller is optimised. */
export function tryUrl(text: string, base?: string): URL | undefined {
  try {
    return new URL(text, base);
  } catch {
    return undefined;
  }
}

function withoutTrailingDots(host: string): string {
  let end = host.length;
  while (end > 0 && host[end - 1] === '.') end--;
  return host.slice(0, end);
}

/** The one key for a host everywhere: lower case, punycode, no port, no trailing dot. */
export function hostOf(url: URL): string {
  return withoutTrailingDots(url.hostname);
}

function canonicalHost(text: string): string | undefined {
  if (CANONICAL.test(text) && !text.includes('xn--')) return text;
  const url = /[\s/\\?#@]|:[^\]]*$/.test(text) ? undefined : tryUrl(`http://${text}/`);
  return url && hostOf(url);
}

/** Normalises a ruleset's target: a host in which whole labels may be `*`. */
export function normaliseTarget(text: string): string {
  const trimmed = text.trim();
  const masked = trimmed.replace(/(?<=^|\.)\*(?=\.|$)/g, STAR);
  const host = trimmed.length <= 4 * LIMITS.hostLength ? canonicalHost(masked) : undefined;
  if (host === undefined || !VALID.test(host)) {
    const hint = masked.includes('*') ? '; a * must stand for a whole label' : '';
    throw new UpshiftError(`${quote(trimmed)} is not a valid host name${hint}`);
  }
  const target = masked === trimmed ? host : host.replaceAll(STAR, '*');
  if (target.length > LIMITS.hostLength) {
    throw new UpshiftError(`${quote(target)} is longer than the limit of ${LIMITS.hostLength} characters`);
  }
  return target;
}

/** The target in what a person typed or pasted: a host, with or without scheme, credentials, port and path. */
export function targetFromInput(text: string): string {
  const authority = text.trim().replace(/^(?:(?:https?|wss?):)?\/\//i, '');
  if (authority === '' && text.trim() !== '') throw new UpshiftError(`${quote(text.trim())} has no host name`);
  if (/^[a-z]+:\/\//i.test(authority)) throw new UpshiftError(`${quote(text.trim())} is not a web address`);
  const host = authority.split(/[/?#]/, 1)[0]!;
  // Without a scheme, `name@host` is far more likely a mail address than credentials.
  const bare = authority === text.trim() ? host : host.slice(host.lastIndexOf('@') + 1);
  const name = bare.replace(/:\d{1,5}$/, '');
  const target = normaliseTarget(name);
  // To `URL`, 2024 and 1.5 are IP addresses.
  if (authority === text.trim() && /^[\d.]+$/.test(target) && target !== withoutTrailingDots(name))
    throw new UpshiftError(`${quote(text.trim())} is a number, not a host name`);
  return target;
}

/** How the browsers' own policies write "this name and its subdomains". */
export const BROWSER_WILDCARD = /(?<=^\s*(?:\w+:\/\/)?)\[\*\.\]/;

/** The key of a site exclusion. It covers subdomains anyway, so a leading `*.` or `[*.]` is dropped. */
export function siteFromInput(text: string): string {
  const site = targetFromInput(text.replace(BROWSER_WILDCARD, '')).replace(/^\*\./, '');
  if (site.includes('*')) throw new UpshiftError(`${quote(text.trim())} is not a valid host name`);
  return site;
}

/** What to look for among hosts when a person has typed a part of one, or pasted an address. */
export function searchTermOf(text: string): string {
  try {
    return siteFromInput(text);
  } catch {
    return text.trim().toLowerCase();
  }
}

/** `a.b.c`, `b.c`, `c`. */
export function selfAndParents(host: string): string[] {
  const names = [host];
  for (let dot = host.indexOf('.'); dot >= 0; dot = host.indexOf('.', dot + 1)) names.push(host.slice(dot + 1));
  return names;
}

export function isWithin(host: string, domain: string): boolean {
  return host === domain || host.endsWith(`.${domain}`);
}

export function isWithinAny(host: string, domains: ReadonlySet<string>): boolean {
  for (let start = 0; domains.size > 0 && start >= 0; start = host.indexOf('.', start) + 1 || -1)
    if (domains.has(host.slice(start))) return true;
  return false;
}

/** A host without `www.` and with it. A site that fails at one mostly sends its visitors to the other. */
export function withTwin(host: string): string[] {
  if (!/\.[^.]*[a-z][^.]*$/.test(host)) return [host];
  const bare = /^www\..+\./.test(host) ? host.slice(4) : host;
  return [bare, `www.${bare}`];
}
