import { OutOfSteps } from '../patterns/bounded.js';
import { makePattern, type Pattern } from '../patterns/pattern.js';
import { isPlain, PLAIN_RULE, type Rule, type RulesetBody } from '../rulesets/ruleset.js';
import { isAcceptableAnswer } from './url.js';

/** What one ruleset made of a URL. Every kind but `rewritten` passes it on to the next ruleset. */
export type Outcome =
  | { kind: 'rewritten' | 'invalid-answer'; rule: Rule; answer: string }
  | { kind: 'excluded'; pattern: string }
  | { kind: 'no-match' | 'too-slow' };

const NO_MATCH: Outcome = { kind: 'no-match' };

export function upgradeScheme(href: string): string {
  return `https${href.slice(4)}`;
}

/** A ruleset's exclusions and rules, ready to run. Each pattern is made on first use. */
export class Body implements RulesetBody {
  readonly rules: Rule[];
  readonly exclusions: string[];
  private readonly plain: boolean;
  private readonly patterns: (Pattern | undefined)[];

  /** `risky` says whether a pattern can backtrack badly, where that is known already. */
  constructor(
    body: RulesetBody,
    private readonly risky?: boolean,
  ) {
    this.rules = body.rules;
    this.exclusions = body.exclusions;
    this.plain = isPlain(body);
    this.patterns = new Array<Pattern | undefined>(body.exclusions.length + body.rules.length);
  }

  /** `href` is the `href` of an `HttpUrl`. */
  apply(href: string): Outcome {
    if (this.plain) return { kind: 'rewritten', rule: PLAIN_RULE, answer: upgradeScheme(href) };
    try {
      return this.match(href);
    } catch (error) {
      if (error instanceof OutOfSteps) return { kind: 'too-slow' };
      throw error;
    }
  }

  private match(href: string): Outcome {
    const { exclusions, rules } = this;
    for (let i = 0; i < exclusions.length; i++) {
      const pattern = exclusions[i]!;
      if (this.pattern(i, pattern).test(href)) return { kind: 'excluded', pattern };
    }
    for (let i = 0; i < rules.length; i++) {
      const rule = rules[i]!;
      if (rule.from === PLAIN_RULE.from && rule.to === PLAIN_RULE.to)
        return { kind: 'rewritten', rule, answer: upgradeScheme(href) };
      const answer = this.pattern(exclusions.length + i, rule.from)[Symbol.replace](href, rule.to);
      if (answer !== href) return { kind: isAcceptableAnswer(answer) ? 'rewritten' : 'invalid-answer', rule, answer };
    }
    return NO_MATCH;
  }

  private pattern(slot: number, source: string): Pattern {
    return (this.patterns[slot] ??= makePattern(source, this.risky));
  }
}
