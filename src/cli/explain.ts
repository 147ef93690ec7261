import type { Command } from 'commander';
import type { Explanation } from '../core/sources/rewriter.js';
import type { Step } from '../core/engine/lookup.js';
import { printable } from '../core/errors.js';
import { withScheme } from './arguments.js';
import { print, printJson } from './output.js';
import { engineFor, levelOption, type RulesOptions, withRules } from './rules.js';

/** `result` is what became of the URL, which the level may have decided otherwise than this step. */
function describe(step: Step, result: string): string {
  switch (step.kind) {
    case 'listed':
      return `holds this host${step.month ? `, as of ${step.month}` : ''}`;
    case 'withdrawn':
      return 'withdraws this host, which was found broken on two days';
    case 'off':
      return `is off (${step.reason})`;
    case 'excluded':
      return `excludes it by ${step.pattern}`;
    case 'no-match':
      return 'has no rule that changes it';
    case 'too-slow':
      return 'ran out of steps on it';
    case 'invalid-answer':
      return `gives ${step.answer}, which is not a valid https: URL`;
    case 'rewritten':
      return `${step.answer === result ? 'rewrites' : 'would rewrite'} it by ${step.rule.from} -> ${step.rule.to}`;
  }
}

/** The others are plain from the steps. */
const REASONS: Partial<Record<NonNullable<Explanation['reason']>, string>> = {
  try: 'The level "all" tries HTTPS for every public page.',
  'https-only': 'The level "strict" upgrades whatever is still plain.',
  'no-rule': 'No rule upgrades it, and the level leaves it alone.',
  'portal-probe': 'It detects Wi-Fi sign-in pages, so it must stay plain.',
  'cross-site': 'The extension refuses a rule that leads to another site.',
  'custom-port': 'Its port is expected to speak plain HTTP.',
  local: 'It is a local name or an IP address.',
  'known-http': 'The site list knows it as a site on HTTP.',
};

function lines({ url, result, steps, reason, nextTry }: Explanation): string[] {
  const none = new URL(url).protocol === 'http:' ? 'No ruleset targets this host.' : 'Only http: URLs are rewritten.';
  const reasons = steps.length > 0 ? steps.map((step) => `"${step.ruleset}" ${describe(step, result)}`) : [none];
  if (nextTry) reasons.push(`A page is first tried on its own host. If that fails, the next try is ${nextTry}`);
  else if (reason && REASONS[reason]) reasons.push(REASONS[reason]);
  return [result === url ? `${url} is unchanged` : `${url} -> ${result}`, ...reasons.map((line) => `  ${line}`)];
}

export function addTo(program: Command): void {
  withRules(program.command('explain').description('say which ruleset, exclusion or rule decides a URL'))
    .addOption(levelOption())
    .argument('<url...>')
    .option('--json', 'print one JSON object for each URL')
    .action(async (urls: string[], options: RulesOptions & { json?: boolean }) => {
      const engine = await engineFor(options);
      for (const url of urls) {
        const explanation = engine.explain(withScheme(url));
        if (options.json) printJson(explanation);
        else print(lines(explanation).map(printable).join('\n'));
      }
    });
}
