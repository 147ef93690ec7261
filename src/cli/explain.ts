import type { Command } from 'commander';
import type { Explanation } from '../core/sources/rewriter.js';
import type { Step } from '../core/engine/lookup.js';
import { printable } from '../core/errors.js';
import { withScheme } from './arguments.js';
import { print, printJson } from './output.js';
import { engineFor, type RulesOptions, withRules } from './rules.js';

function describe(step: Step): string {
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
      return `rewrites it by ${step.rule.from} -> ${step.rule.to}`;
  }
}

function lines({ url, result, steps }: Explanation): string[] {
  const none = new URL(url).protocol === 'http:' ? 'No ruleset targets this host.' : 'Only http: URLs are rewritten.';
  const reasons = steps.length > 0 ? steps.map((step) => `"${step.ruleset}" ${describe(step)}`) : [none];
  return [result === url ? `${url} is unchanged` : `${url} -> ${result}`, ...reasons.map((reason) => `  ${reason}`)];
}

export function addExplain(program: Command): void {
  withRules(program.command('explain').description('say which ruleset, exclusion or rule decides a URL'))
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
