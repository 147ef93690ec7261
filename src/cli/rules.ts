import { type Command, Option } from 'commander';
import { Caution, UpshiftError } from '../core/errors.js';
import { type Level, LEVELS } from '../core/policy/levels.js';
import type { SiteList } from '../core/sites/site-list.js';
import { type Engine, Rewriter } from '../core/sources/rewriter.js';
import { defaultLevel, defaultSites, defaultSource, STARTER_RULES } from '../node/defaults.js';
import { LINES_A_REPORT } from '../node/lines.js';
import { openEngines, openSites } from '../node/open-engine.js';
import type { ReadOptions, Sources } from '../node/sources.js';
import { counted, progress, say, step } from './output.js';

export interface RulesOptions {
  rules?: string[];
  sites?: string;
  strict?: boolean;
  level?: Level;
}

const strictOption = (): Option => new Option('--strict', 'fail if any ruleset is broken, instead of skipping it');

export const sitesOption = (): Option =>
  new Option(
    '--sites <path>',
    'a site list: the Chrome UX Report as a folder or a CSV file, or an encoded list (default: $UPSHIFT_SITES)',
  );

export const levelOption = (): Option =>
  new Option(
    '--level <level>',
    "give the extension's answer for a page load at this level (default: known, but named rules are obeyed as they are)",
  ).choices(LEVELS);

/** For commands that answer from one set of rules. */
export function withRules(command: Command): Command {
  const help =
    'a source or an encoded file; of several, the last is asked first (default: $UPSHIFT_RULES, else what `fetch` cached, else the starter set)';
  const collect = (path: string, earlier: string[] = []): string[] => [...earlier, path];
  return command.option('--rules <path>', help, collect).addOption(sitesOption()).addOption(strictOption());
}

/** For commands that turn sources into something else. */
export function withSources(command: Command): Command {
  return command
    .argument('<source...>', 'a folder, a file or an archive of rules, hosts or results; - for standard input')
    .addOption(strictOption());
}

export function showReading(done: number, total: number): void {
  progress(`Reading file ${done} of ${total}`);
}

/** A year of results takes a while. A log gets one line for each file. */
export function showResults(file: string, lines: number): void {
  if (process.stderr.isTTY) progress(`Reading results: ${counted(lines, 'line')}`);
  else if (lines === LINES_A_REPORT) say(`Reading the results in ${file}`);
}

async function reading<T>({ strict }: RulesOptions, read: (options: ReadOptions) => Promise<T>): Promise<T> {
  let problems = 0;
  const onProblem = (problem: UpshiftError): void => {
    if (!(problem instanceof Caution)) problems++;
    say(problem.message);
  };
  const result = await read({ onProblem, onProgress: showReading, onResults: showResults });
  progress();
  if (problems > 0 && strict) throw new UpshiftError(`stopped by --strict: ${counted(problems, 'problem')}`);
  if (problems > 0) say(`Skipped ${counted(problems, 'broken part')}.`);
  return result;
}

export async function sitesAt(path: string | undefined): Promise<SiteList | undefined> {
  return path === undefined ? undefined : openSites(path, step);
}

export async function engineFor(options: RulesOptions): Promise<Engine> {
  const paths = (options.rules ?? [defaultSource()]).toReversed();
  if (!options.rules && paths[0] === STARTER_RULES)
    say("Using the small starter set; `upshift fetch` gets EFF's rules.");
  const sites = await sitesAt(options.sites ?? defaultSites(options.rules !== undefined));
  const rules = await reading(options, (readOptions) => openEngines(paths, readOptions));
  return new Rewriter(rules, sites, options.level ?? defaultLevel(options.rules !== undefined));
}

export async function sourcesFor(
  sources: string[],
  options: RulesOptions,
  isOutput?: ReadOptions['isOutput'],
): Promise<Sources> {
  const { readSources } = await import('../node/sources.js');
  return reading(options, (readOptions) => readSources(sources, { ...readOptions, isOutput }));
}
