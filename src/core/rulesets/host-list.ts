import { at, type ProblemHandler, reporting, UpshiftError } from '../errors.js';
import { targetFromInput } from '../host.js';
import { completed, emptyRuleset, PLAIN_RULE, type Ruleset } from './ruleset.js';

const MAX_PROBLEMS = 100;

/** Reads one host or URL a line into one ruleset that upgrades them all, named after the file. */
export function readHostList(text: string, file: string | undefined, onProblem: ProblemHandler): Ruleset[] {
  const targets: string[] = [];
  let problems = 0;
  text.split('\n').forEach((line, i) => {
    // A spreadsheet may save its one column in quotes.
    const entry = line
      .split('#', 1)[0]!
      .trim()
      .replace(/^"(.*)"$/, '$1');
    if (!entry) return;
    const target = reporting(onProblem, () => at({ file, line: i + 1 }, () => targetFromInput(entry)));
    if (target !== undefined) targets.push(target);
    else if (++problems > MAX_PROBLEMS && problems > targets.length) {
      throw new UpshiftError('most lines are not hosts, so this is not a host list');
    }
  });
  if (targets.length === 0) return [];
  const name =
    file
      ?.split(/[/\\]/)
      .at(-1)
      ?.replace(/(?:\.(?:txt|list|csv))?(?:\.gz)?$/i, '')
      .trim() || 'Host list';
  return [completed({ ...emptyRuleset(name), targets, rules: [{ ...PLAIN_RULE }], place: { file, line: 1 } })];
}
