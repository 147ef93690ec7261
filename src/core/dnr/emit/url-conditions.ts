import { HTTP } from '../../engine/url.js';
import { withDotsShown } from '../plan/rule-action.js';
import type { Entry } from '../plan/ordered-plan.js';
import { escapeRe2, fitsChrome } from '../re2.js';
import { HOLE, holeIndex, HOLES, isRest, pathStart, regexText, type Shape } from '../plan/url-shape.js';

/** One label of a host without credentials or port. */
const LABEL = '[^./:@]+';
const CREDENTIALS = '(?:[^/]*@)?';

/** URLs with credentials, a port or a trailing dot. */
export const UNUSUAL_URL = String.raw`^http://[^/]*(?:[:@]|\./)`;
export const DOUBLED_SLASH = '^http://[^/]*//';
/** `:443` is a default port in the answer only, and DNR's domain condition does not see through two dots. */
export const VERY_UNUSUAL_URL = String.raw`^http://[^/]*\.[a-z][^./]*(?:\.*:443|\.\.+)/`;

export function labelCount(host: string): number {
  let count = 1;
  for (let dot = host.indexOf('.'); dot >= 0; dot = host.indexOf('.', dot + 1)) count++;
  return count;
}

/** Whether `anyHost` can stand for the host. An IPv6 address has colons, and a pattern may name `.example.org`. */
export function hasOnlyLabels(host: string): boolean {
  return !host.startsWith('[') && !host.startsWith('.') && !host.includes('..');
}

/**
 * Any host of `count` labels. A domain condition also holds for subdomains; together with this
 * it holds for just the listed hosts, so one rule can serve a hundred thousand of them.
 */
export function anyHost(count: number, label = LABEL): string {
  return count === 1 ? label : `(?:${label}\\.){${count - 1}}${label}`;
}

/** The start of a URL on `host`, a pattern, that may have credentials and a trailing dot. */
export function leniently(host: string): string {
  return `^${HTTP}${CREDENTIALS}${host}\\.?/`;
}

export function anySubdomain(suffix: string): string {
  return leniently(`[^/:@]*\\.${anyHost(labelCount(suffix))}`);
}

/** URLs with a port on the hosts of a target whose every `*` is one label, or on more hosts if Chrome would refuse that regex. */
export function withPort(target: string): string {
  const longest = target.split('*').reduce((a, b) => (b.length > a.length ? b : a));
  const looser = [40, 20, 10].map((length) => `[^/]*${escapeRe2(longest.slice(0, length))}[^/]*`);
  return [`${CREDENTIALS}${patternHost(target)}\\.*`, ...looser]
    .map((host) => `^${HTTP}${host}:\\d+/`)
    .find(fitsChrome)!;
}

/** For a target whose every `*` is one label. */
export function patternHost(target: string): string {
  return target.split('*').map(escapeRe2).join(LABEL);
}

/** The shape as a `urlFilter`, which is cheaper than a regex, if it has no special characters and only `.*` holes. */
export function toUrlFilter({ text, holes, ended }: Shape): string | undefined {
  const isGap = ({ node }: Shape['holes'][0]): boolean =>
    node.kind === 'repeat' && node.min === 0 && isRest({ ...node, greedy: true });
  if (/[*^|]/.test(text) || !holes.every(isGap)) return undefined;
  return `|${text.replace(HOLES, '*')}${ended ? '|' : ''}`;
}

export interface RegexForm {
  /** The regex from `start` in the shape's text on. */
  from(start: number): string;
  substitution?: string;
}

/** Undefined if the substitution needs more groups than RE2 can name. */
export function toRegexForm({ shape, action }: Entry): RegexForm | undefined {
  const end = shape.ended ? '$' : '';
  if (action.kind !== 'substitute') return { from: (start) => regexText(shape.text.slice(start), shape.holes) + end };

  const changed = action.from.text.length;
  const captured = [...new Set(action.to.match(HOLES))].map(holeIndex).sort((a, b) => a - b);
  // The shape may say more about the URL than the rule replaces; that part is put back.
  const kept = regexText(shape.text.slice(changed), shape.holes);
  if (captured.length > 8) return undefined;
  const replacement = action.to
    .replaceAll('\\', '\\\\')
    .replace(HOLES, (mark) => `\\${captured.indexOf(holeIndex(mark)) + 1}`);
  return {
    from: (start) => regexText(shape.text.slice(start, changed), shape.holes, captured) + (kept && `(${kept})`) + end,
    substitution: replacement + (kept && `\\${captured.length + 1}`),
  };
}

/** The regex for an entry of `*.suffix`. Where it can, it leaves the suffix to the domain condition, and so can be shared. */
export function wildcardRegex({ shape }: Entry, form: RegexForm, suffix: string): string {
  const path = pathStart(shape);
  const head = shape.text.slice(0, Math.max(0, path));
  if (
    form.substitution !== undefined ||
    !HOLE.test(head) ||
    !head.endsWith(suffix) ||
    !withDotsShown(head, shape).endsWith(`.${suffix}`)
  ) {
    return `^${form.from(0)}`;
  }
  return `^${regexText(head.slice(0, -suffix.length), shape.holes)}${anyHost(labelCount(suffix), '[^./]+')}${form.from(path)}`;
}

/**
 * `ski.a.org/` → `a.org/ski/` and `golf.a.org/` → `a.org/golf/` are one rule, if it captures the
 * label. Gives that form where the new path holds a subdomain label of `host`.
 */
export function withLabelCaptured(
  host: string,
  form: RegexForm,
  path: number,
): { regex: string; substitution: string } | undefined {
  const [, origin, newPath] = /^(https:\/\/[^/]*)(\/[^\\]*)$/.exec(form.substitution ?? '') ?? [];
  const labels = host.split('.');
  const at = labels.slice(0, -2).findIndex((label) => label !== 'www' && newPath?.split('/').includes(label));
  const rest = form.from(path);
  if (at < 0 || rest.includes('(') || !hasOnlyLabels(host)) return undefined;
  const regex = `^${HTTP}${labels.map((_, i) => (i === at ? `(${LABEL})` : LABEL)).join('\\.')}${rest}`;
  return {
    regex,
    substitution:
      origin! +
      newPath!
        .split('/')
        .map((segment) => (segment === labels[at] ? '\\1' : segment))
        .join('/'),
  };
}
