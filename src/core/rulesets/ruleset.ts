import { unique } from '../collections.js';
import { at, type Place, quote, UpshiftError } from '../errors.js';
import { normaliseTarget } from '../host.js';
import { LIMITS } from '../limits.js';
import { validatePattern } from '../patterns/validate.js';

export interface Rule {
  from: string;
  to: string;
}

export interface CookieRule {
  host: string;
  name: string;
}

/** One HTTPS Everywhere ruleset. Patterns are the source text of JavaScript regular expressions. */
export interface Ruleset {
  name: string;
  targets: string[];
  rules: Rule[];
  exclusions: string[];
  secureCookies: CookieRule[];
  /** URLs that `upshift check` runs. They are not encoded. */
  tests: string[];
  /** Why the ruleset is off by default. */
  defaultOff?: string;
  platform?: string;
  /** Where it was read. Not encoded. */
  place?: Place;
}

/** The part of a ruleset that turns one URL into another. */
export type RulesetBody = Pick<Ruleset, 'rules' | 'exclusions'>;
/** The part of a ruleset that says what it is and whether it is on. */
export type RulesetLabel = Pick<Ruleset, 'name' | 'defaultOff' | 'platform'>;

export const SIMPLE_RULE: Rule = { from: '^http:', to: 'https:' };

/** Whether the body upgrades every URL, changing only its scheme. */
export function isSimple({ rules: [first], exclusions }: RulesetBody): boolean {
  return exclusions.length === 0 && first?.from === SIMPLE_RULE.from && first.to === SIMPLE_RULE.to;
}

/** Why a ruleset is off unless the user turns it on; undefined if it is on. */
export function offReason({ defaultOff, platform }: RulesetLabel, mixedContent = false): string | undefined {
  if (defaultOff !== undefined && defaultOff !== 'user rule') return defaultOff || 'off by default';
  if (platform === undefined || (mixedContent && platform === 'mixedcontent')) return undefined;
  return `platform: ${platform}`;
}

export function emptyRuleset(name: string): Ruleset {
  return { name, targets: [], rules: [], exclusions: [], secureCookies: [], tests: [] };
}

export function validRule({ from, to }: Rule): Rule {
  validatePattern(from, '<rule from>');
  if (to.length > LIMITS.patternLength) {
    throw new UpshiftError(`<rule to> is longer than the limit of ${LIMITS.patternLength} characters`);
  }
  return { from, to: to.trim() };
}

export function validExclusion(pattern: string): string {
  validatePattern(pattern, '<exclusion pattern>');
  return pattern;
}

export function validCookieRule({ host, name }: CookieRule): CookieRule {
  validatePattern(host, '<securecookie host>');
  validatePattern(name, '<securecookie name>');
  return { host, name };
}

/** The checks on a ruleset as a whole, whose parts are valid already. */
export function completed(ruleset: Ruleset): Ruleset {
  const name = ruleset.name.trim();
  if (!name) throw new UpshiftError('the ruleset has no name');
  if (ruleset.targets.length === 0) throw new UpshiftError(`ruleset ${quote(name)} has no <target>`);
  if (ruleset.rules.length === 0) throw new UpshiftError(`ruleset ${quote(name)} has no <rule>`);
  return { ...ruleset, name, targets: unique(ruleset.targets) };
}

/** Upgrades the targets of a list, and is named after its file. */
export function simpleRuleset(targets: string[], file: string | undefined): Ruleset {
  const name =
    file
      ?.split(/[/\\]/)
      .at(-1)
      ?.replace(/(?:\.(?:txt|list|csv|jsonl?))?(?:\.gz)?$/i, '')
      .trim() || 'Host list';
  return completed({ ...emptyRuleset(name), targets, rules: [{ ...SIMPLE_RULE }], place: { file, line: 1 } });
}

/** Checks and normalises every part of a ruleset. */
export function validRuleset(ruleset: Ruleset): Ruleset {
  return at(ruleset.place ?? {}, () =>
    completed({
      ...ruleset,
      targets: ruleset.targets.map(normaliseTarget),
      rules: ruleset.rules.map(validRule),
      exclusions: ruleset.exclusions.map(validExclusion),
      secureCookies: ruleset.secureCookies.map(validCookieRule),
    }),
  );
}

/** Whether it is the rule that "Always use HTTPS" makes for the host. */
export function isUpgradeOf(ruleset: Ruleset, host: string): boolean {
  const { name, targets, secureCookies } = ruleset;
  return (
    name.startsWith(host) &&
    targets.join() === host &&
    isSimple(ruleset) &&
    offReason(ruleset) === undefined &&
    secureCookies.length === 0
  );
}
