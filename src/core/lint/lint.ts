import { ensure } from '../collections.js';
import { Planner } from '../dnr/plan/planner.js';
import { Body } from '../engine/body.js';
import { toHttpUrl } from '../engine/url.js';
import { quote } from '../errors.js';
import { hostOf, tryUrl } from '../host.js';
import { LIMITS } from '../limits.js';
import { canBacktrackBadly } from '../patterns/ambiguity.js';
import { Pattern } from '../patterns/pattern.js';
import { sampleOf } from '../patterns/sample.js';
import { isAnchored, type Node, parsePattern } from '../patterns/tree.js';

import { missingGroupIn } from '../rulesets/missing-group.js';
import { SIMPLE_RULE, type Rule, type Ruleset } from '../rulesets/ruleset.js';
import { sampleHost, simpleTargetsFor, TargetMap } from '../rulesets/targets.js';

export interface Finding {
  kind:
    | 'invalid'
    | 'unanchored'
    | 'downgrade'
    | 'unmatched-test'
    | 'dead-target'
    | 'slow-pattern'
    | 'broken-answer'
    | 'dead-rule';
  message: string;
}

/** Stands for the rest of a URL's path. */
const REST = 'restofpath';

const COOKIE_CHARS = 100;

/** At most this many ways to read a cookie's text from one place. */
function waysOnCookie(node: Node): number {
  if (node.kind === 'sequence') return node.items.reduce((ways, item) => ways * waysOnCookie(item), 1);
  if (node.kind === 'choice') return node.options.reduce((ways, option) => ways + waysOnCookie(option), 0);
  if (node.kind === 'capture') return waysOnCookie(node.body);
  if (node.kind === 'look') return Infinity;
  if (node.kind !== 'repeat') return 1;
  const rounds = Math.min(node.max, COOKIE_CHARS);
  return (rounds + 1) * waysOnCookie(node.body) ** rounds;
}

/** A cookie's host and name are short, so only work that grows much faster than the text can stall on them. */
function canStallOnCookie(source: string): boolean {
  const tree = parsePattern(source);
  const mostSteps = COOKIE_CHARS * waysOnCookie(tree) * source.length;
  if (mostSteps < LIMITS.matchSteps || !canBacktrackBadly(source)) return false;
  const pattern = new Pattern(source);
  const texts = [false, true].flatMap((isFull) => [...new Set(sampleOf(tree, isFull))].slice(0, 20));
  const whole = sampleOf(tree, true);
  return [...texts, whole, whole.slice(0, -1)].some((text) => {
    try {
      for (const start of [whole, ''])
        pattern.find(`${start}${text.repeat(COOKIE_CHARS)}`.slice(0, COOKIE_CHARS) + '\u007f');
      return false;
    } catch {
      return true;
    }
  });
}

function isOnionAnswer(to: string): boolean {
  return /^http:\/\/[^/?#]*\.onion(?:[:/]|$)/.test(to);
}

/** Why every answer of the rule is wrong, judged on URLs that its own pattern describes. */
function faultInAnswer(rule: Rule, targets: readonly string[]): string | undefined {
  const hostPart = /^[^/]*\/\/[^/]*/.exec(rule.to)?.[0] ?? '';
  if (hostPart.includes('\\')) return 'has a backslash in its host';
  const group = missingGroupIn(rule);
  if (group) return `names the group ${group}, which the pattern lacks`;
  const body = new Body({ rules: [rule], exclusions: [] });
  const samples = [false, true].map((isFull) => sampleOf(parsePattern(rule.from), isFull));
  const front = `http://${sampleHost(targets[0]!)}/`;
  const faults = samples.flatMap((sample) => {
    const start = !/^http:\/\/./.test(sample) ? front : sample.includes('/', 7) ? sample : `${sample}/`;
    const outcome = [start + REST, start].map((url) => body.apply(url)).find((one) => 'answer' in one);
    if (!outcome) return [];
    if (outcome.kind === 'invalid-answer') return 'gives no valid https: URL';
    return new URL(outcome.answer).hostname.endsWith(REST)
      ? 'loses the slash after the host, so the path joins it'
      : '';
  });
  return faults.every(Boolean) ? faults[0] : undefined;
}

function* answerFindings({ rules, targets }: Ruleset): Iterable<Finding> {
  for (const rule of rules.filter(({ from, to }) => from !== SIMPLE_RULE.from || to !== SIMPLE_RULE.to)) {
    const pattern = new Pattern(rule.from);
    if ([...'http://'].some((char, i) => (pattern.charAt(i) || char.charCodeAt(0)) !== char.charCodeAt(0))) {
      yield { kind: 'dead-rule', message: `${quote(rule.from)} never matches: only http: URLs are rewritten` };
    } else if (!/^http:/i.test(rule.to) || isOnionAnswer(rule.to)) {
      const fault = faultInAnswer(rule, targets);
      if (fault) yield { kind: 'broken-answer', message: `${quote(rule.to)} ${fault}` };
    }
  }
}

function* patternFindings(
  { rules, exclusions, secureCookies }: Ruleset,
  stalls: Map<string, boolean>,
): Iterable<Finding> {
  const onUrls = [...rules.map(({ from }) => from), ...exclusions].filter((source) => source !== SIMPLE_RULE.from);
  for (const source of onUrls) {
    if (isAnchored(parsePattern(source))) continue;
    yield { kind: 'unanchored', message: `${quote(source)} can match anywhere in a URL; start it with ^` };
  }
  const onCookies = secureCookies.flatMap(({ host, name }) => [host, name]);
  for (const source of [
    ...onUrls.filter(canBacktrackBadly),
    ...onCookies.filter((one) => ensure(stalls, one, canStallOnCookie)),
  ]) {
    yield {
      kind: 'slow-pattern',
      message: `${quote(source)} can backtrack badly, so it runs with a limit on its steps`,
    };
  }
  for (const { to } of rules) {
    if (!/^http:/i.test(to) || isOnionAnswer(to)) continue;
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
  if (rules.some(({ from }) => from === SIMPLE_RULE.from || hasPort.test(from))) return;
  const ruleset = { name, exclusions: [], rules: rules.map(({ from }) => ({ from, to: 'https://match.invalid/' })) };
  const canMatch = (target: string): boolean => {
    const { plan, namedHosts } = planner.plan(target, [{ ruleset }]);
    return plan.some(({ action }) => action.kind !== 'leave') || namedHosts.some(canMatch);
  };
  for (const target of targets) {
    if (!canMatch(target)) yield { kind: 'dead-target', message: `no rule can match the target ${quote(target)}` };
  }
}

/** Gives what is doubtful in a valid ruleset. Many rulesets share their patterns, so keep one for all of them. */
export function linter(): (ruleset: Ruleset) => Finding[] {
  const stalls = new Map<string, boolean>();
  return (ruleset) => [
    ...patternFindings(ruleset, stalls),
    ...answerFindings(ruleset),
    ...testFindings(ruleset),
    ...targetFindings(ruleset, new Planner()),
  ];
}
