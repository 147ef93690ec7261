import type { Rule, Ruleset, RulesetLabel } from '../rulesets/ruleset.js';
import type { Body } from './body.js';
import type { RulesetDetails } from './ruleset-table.js';
import { type HttpUrl, withCredentials } from './url.js';

/** A ruleset that targets some host. */
export interface Candidate extends RulesetDetails {
  body: Body;
}

/** Rulesets that can be found by host: encoded ones, or a user's own. */
export interface RuleLookup {
  /** In the order in which they are tried, off ones included. */
  candidates(host: string): Candidate[];
  rulesets(): Ruleset[];
  targets(): string[];
}

/** What one candidate ruleset did with a URL. */
export type Step = { ruleset: string } & (
  | { kind: 'off'; reason: string }
  | { kind: 'excluded'; pattern: string }
  | { kind: 'rewritten' | 'invalid-answer'; rule: Rule; answer: string }
  | { kind: 'no-match' | 'too-slow' }
);

/** Tries the candidates in order, up to the first that rewrites the URL. */
export function trace(lookup: RuleLookup, url: HttpUrl, whyOff: (label: RulesetLabel) => string | undefined): Step[] {
  const steps: Step[] = [];
  for (const candidate of lookup.candidates(url.host)) {
    const ruleset = candidate.name;
    const reason = whyOff(candidate);
    const outcome = reason === undefined ? candidate.body.apply(url.href) : ({ kind: 'off', reason } as const);
    if (outcome.kind === 'rewritten') {
      return [
        ...steps,
        { ruleset, ...outcome, rule: { ...outcome.rule }, answer: withCredentials(outcome.answer, url.credentials) },
      ];
    }
    steps.push({ ruleset, ...outcome });
  }
  return steps;
}

export function answerOf(steps: readonly Step[]): string | undefined {
  const last = steps.at(-1);
  return last?.kind === 'rewritten' ? last.answer : undefined;
}
