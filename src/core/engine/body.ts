import { OutOfSteps } from '../patterns/machine.js';
import { Pattern } from '../patterns/pattern.js';
import { parseTemplate, substitute } from '../patterns/template.js';
import { SIMPLE_RULE, type Rule, type RulesetBody } from '../rulesets/ruleset.js';
import { HTTP, isAcceptableAnswer, startsWithHttpsOrigin } from './url.js';

/** What one ruleset made of a URL. Every kind but `rewritten` passes it on to the next ruleset. */
export type Outcome =
  | { kind: 'rewritten' | 'invalid-answer'; rule: Rule; answer: string }
  | { kind: 'excluded'; pattern: string }
  | { kind: 'no-match' | 'too-slow' };

/** An exclusion or a rule, ready to run. Undefined passes the URL on to the next one. */
type Check = (href: string) => Outcome | undefined;

const NO_MATCH: Outcome = { kind: 'no-match' };

export function upgradeScheme(href: string): string {
  return `https${href.slice(4)}`;
}

const plainUpgrade: Check = (href) => ({ kind: 'rewritten', rule: SIMPLE_RULE, answer: upgradeScheme(href) });

function exclusionCheck(pattern: Pattern, source: string): Check {
  return (href) => pattern.find(href) && { kind: 'excluded', pattern: source };
}

function ruleCheck(pattern: Pattern, rule: Rule): Check {
  const template = parseTemplate(rule.to, pattern.groups);
  const isSafe = startsWithHttpsOrigin(rule.to);
  // Every listed URL's lookup can end here, so a replacement of plain text skips the template.
  const isText = !rule.to.includes('$');
  const { to } = rule;
  return (href) => {
    const bounds = pattern.find(href);
    if (!bounds) return undefined;
    const answer = isText && bounds[0] === 0 ? to + href.slice(bounds[1]) : substitute(href, bounds, template);
    if (isSafe && bounds[0] === 0) return { kind: 'rewritten', rule, answer };
    return answer === href
      ? undefined
      : { kind: isAcceptableAnswer(answer) ? 'rewritten' : 'invalid-answer', rule, answer };
  };
}

/** A ruleset's exclusions and rules. Each pattern is made on first use. */
export class Body implements RulesetBody {
  readonly rules: Rule[];
  readonly exclusions: string[];
  private readonly checks: (Check | undefined)[];
  /** How each check needs the host to start, or 0. Some rulesets have hundreds, one for each subdomain. */
  private readonly initials: number[];

  constructor({ rules, exclusions }: RulesetBody) {
    this.rules = rules;
    this.exclusions = exclusions;
    this.checks = new Array<Check | undefined>(exclusions.length + rules.length).fill(undefined);
    this.initials = this.checks.map(() => 0);
  }

  /** `href` is the `href` of an `HttpUrl`. */
  apply(href: string): Outcome {
    const { checks, initials } = this;
    const initial = href.charCodeAt(HTTP.length);
    try {
      for (let i = 0; i < checks.length; i++) {
        if (initials[i] !== 0 && initials[i] !== initial) continue;
        const outcome = (checks[i] ??= this.makeCheck(i))(href);
        if (outcome) return outcome;
      }
      return NO_MATCH;
    } catch (error) {
      if (error instanceof OutOfSteps) return { kind: 'too-slow' };
      throw error;
    }
  }

  excludes(href: string): boolean {
    return this.exclusions.length > 0 && this.apply(href).kind === 'excluded';
  }

  private makeCheck(index: number): Check {
    const rule = this.rules[index - this.exclusions.length];
    if (rule?.from === SIMPLE_RULE.from && rule.to === SIMPLE_RULE.to) return plainUpgrade;
    const source = rule?.from ?? this.exclusions[index]!;
    const pattern = new Pattern(source);
    this.initials[index] = pattern.charAt(HTTP.length);
    return rule ? ruleCheck(pattern, rule) : exclusionCheck(pattern, source);
  }
}
