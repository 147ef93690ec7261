import { type Command, Option } from 'commander';
import type { EncodedEngine } from '../core/engine/engine.js';
import { UpshiftError } from '../core/errors.js';
import type { Ruleset } from '../core/rulesets/ruleset.js';
import { defaultSource, STARTER_RULES } from '../node/eff.js';
import { loadEngine, type ReadOptions, readRulesets } from '../node/sources.js';
import { counted, progress, say } from './output.js';

export interface RulesOptions {
  rules?: string;
  strict?: boolean;
}

const strictOption = (): Option => new Option('--strict', 'fail if any ruleset is broken, instead of skipping it');

/** For commands that answer from one set of rules. */
export function withRules(command: Command): Command {
  const help = "a source or an encoded file (default: $UPSHIFT_RULES, EFF's rules if fetched, or the starter set)";
  return command.option('--rules <path>', help).addOption(strictOption());
}

/** For commands that turn sources into something else. */
export function withSources(command: Command): Command {
  return command.argument('<source...>', 'a folder, a file or a .tar.gz of rules').addOption(strictOption());
}

export function showReading(done: number, total: number): void {
  progress(`Reading file ${done} of ${total}`);
}

async function reading<T>({ strict }: RulesOptions, read: (options: ReadOptions) => Promise<T>): Promise<T> {
  let problems = 0;
  const onProblem = (problem: UpshiftError): void => {
    problems++;
    say(problem.message);
  };
  const result = await read({ onProblem, onProgress: showReading });
  progress();
  if (problems > 0 && strict) throw new UpshiftError(`stopped by --strict: ${counted(problems, 'problem')}`);
  if (problems > 0) say(`Skipped ${counted(problems, 'broken part')}.`);
  return result;
}

export function engineFor(options: RulesOptions): Promise<EncodedEngine> {
  const source = options.rules ?? defaultSource();
  if (!options.rules && source === STARTER_RULES) say("Using the small starter set; `upshift fetch` gets EFF's rules.");
  return reading(options, (readOptions) => loadEngine(source, readOptions));
}

export function rulesetsFor(sources: string[], options: RulesOptions): Promise<Ruleset[]> {
  return reading(options, (readOptions) => readRulesets(sources, readOptions));
}
