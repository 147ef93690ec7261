import { Planner } from './dnr/plan/planner.js';
import { Body } from './engine/body.js';
import { toHttpUrl } from './engine/url.js';
import { quote } from './errors.js';
import { hostOf, tryUrl } from './host.js';
import { canBacktrackBadly } from './patterns/ambiguity.js';
import { isAnchored, parsePattern } from './patterns/tree.js';

import { PLAIN_RULE, type Ruleset } from './rulesets/ruleset.js';
import { simpleTargetsFor, TargetMap } from './rulesets/targets.js';

export interface Finding {
  kind: 'invalid' | 'unanchored' | 'downgrade' | 'unmatched-test' | 'dead-target' | 'slow-pattern';
  message: string;
}

function* patternFindings({ rules, exclusions, secureCookies }: Ruleset): Iterable<Finding> {
  const onUrls = [...rules.map(({ from }) => from), ...exclusions].filter((source) => source !== PLAIN_RULE.from);
  for (const source of onUrls) {
    if (isAnchored(parsePattern(source))) continue;
    yield { kind: 'unanchored', message: `${quote(source)} can match anywhere in a URL; start it with ^` };
  }
  for (const source of [...onUrls, ...secureCookies.flatMap(({ host, name }) => [host, name])]) {
    if (!canBacktrackBadly(source)) continue;
    yield {
      kind: 'slow-pattern',
      message: `${quote(source)} can backtrack badly, so it runs with a limit on its steps`,
    };
  }
  for (const { to } of rules) {
    if (!/^http:/i.test(to) || /^http:\/\/[^/?#]*\.onion(?:[:/]|$)/.test(to)) continue;
    yield { kind: 'downgrade', message: `${quote(to)} is plain HTTP; such an answer is never used` };
  }
}

function* testFindings(ruleset: Ruleset): Iterable<Finding> {
  if (ruleset.tests.length === 0) return;
  const targets = new TargetMap<Ruleset>();
  targets.add(ruleset.targets, ruleset);
  const body = new Body(ruleset);
  const faultOf = (test: string): string | undefined => {
    const url = tryUrl(test);
    if (!url) return 'is not a valid URL';
    if (targets.find(hostOf(url), simpleTargetsFor(hostOf(url))).length === 0)
      return 'is on a host that no target covers';
    const href = toHttpUrl(url)?.href;
    if (!href) return 'is not an http: URL';
    const outcome = body.apply(href);
    if (outcome.kind === 'invalid-answer') return `becomes ${quote(outcome.answer)}, which is not a valid https: URL`;
    return outcome.kind === 'rewritten' || outcome.kind === 'excluded' ? undefined : 'matches no rule and no exclusion';
  };
  for (const test of ruleset.tests) {
    const fault = faultOf(test);
    if (fault) yield { kind: 'unmatched-test', message: `the test ${quote(test)} ${fault}` };
  }
}

/** Asks the DNR planner, which reasons about all URLs of a target at once. Where it cannot tell, the target passes. */
function* targetFindings({ name, rules, targets }: Ruleset, planner: Planner): Iterable<Finding> {
  // The planner leaves out URLs with a port.
  const hasPort = /^\^?[^/]*\/\/[^/]*(?<!\?):[\d\\[(]/;
  if (rules.some(({ from }) => from === PLAIN_RULE.from || hasPort.test(from))) return;
  const ruleset = { name, exclusions: [], rules: rules.map(({ from }) => ({ from, to: 'https://match.invalid/' })) };
  const canMatch = (target: string): boolean => {
    const { plan, namedHosts } = planner.plan(target, [{ ruleset }]);
    return plan.some(({ action }) => action.kind !== 'leave') || namedHosts.some(canMatch);
  };
  for (const target of targets) {
    if (!canMatch(target)) yield { kind: 'dead-target', message: `no rule can match the target ${quote(target)}` };
  }
}

/** What is doubtful in a valid ruleset. */
export function lint(ruleset: Ruleset): Finding[] {
  return [...patternFindings(ruleset), ...testFindings(ruleset), ...targetFindings(ruleset, new Planner())];
}
