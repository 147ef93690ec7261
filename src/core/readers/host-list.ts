import { at, Caution, type ProblemHandler, quote, reporting, UpshiftError } from '../errors.js';
import { LIMITS, refuseTooMany } from '../limits.js';
import { layoutOf } from './host-table.js';
import { eachUpgradedCell } from './judged-table.js';
import { COMMENT, hasScheme, isHeader, isSurelyHost, targetsOf } from './list-entry.js';
import { AD_BLOCKING_LIST, SCRIPT } from './recognise.js';
import { simpleRuleset, type Ruleset } from '../rulesets/ruleset.js';

const MAX_PROBLEMS = 100;
const NO_LIST = 'this is not a rule file: most lines are not hosts';
const AD_RULE = /^(?:\|[|h]|@@|[^\s/#]+#[@?$%]{0,2}#[^\s#]|[^\s?]+(?:\^|[\^/*]\$[a-z~][\w~,=|.-]*)$)/;
const HOSTS_FILE_LINE = /^(?:\d{1,3}(?:\.\d{1,3}){3}|0|[\da-f]*:[\da-f]*:[\da-f:.]*(?:%\w+)?)\s+(?=\S)/i;
const OWN_MACHINE = /^(?:localhost\d?(?:\.localdomain\d?)?|local|broadcasthost|ip6-\w+|0\.0\.0\.0)$/i;
const ORIGIN = /^https?:\/\/[^/]+$/;

/** The hosts and URLs on one line. */
function entriesOn(text: string): string[] {
  if (AD_RULE.test(text) && !hasScheme(text))
    throw new UpshiftError(`${quote(text)} is an ad-blocking rule, not a host`);
  const line = text.replace(/\s+(?:#|\/\/|;|!).*|#\S*(?:\s+(?!https?:\/\/).*)?/g, '');
  // A spreadsheet may save its one column in quotes.
  if (!/\s/.test(line)) return [line.replace(/^"(.*)"$/, '$1')];
  if (HOSTS_FILE_LINE.test(line))
    return line
      .split(/\s+/)
      .slice(1)
      .filter((name) => !OWN_MACHINE.test(name));
  const words = line
    .replace(/^"\s*(.*?)\s*"$/, '$1')
    .replace(/^\d+[.)]?\s+/, '')
    .split(/[,;]?\s+/);
  if (words.every(isSurelyHost)) return words;
  // Other words may belong to a URL's path.
  return /^(?:\w+:\/\/)?[^/]+\//.test(line) && isSurelyHost(words[0]!) ? words.filter(isSurelyHost) : [line];
}

/** What a list's lines gave. Whether it is a list at all shows only at its end. */
class Tally {
  readonly targets: string[] = [];
  readonly problems: UpshiftError[] = [];
  /** Lines of one word: hosts in a list of hosts, but commands in a script. */
  readonly words: [word: string, line: number][] = [];
  readonly origins = { http: 0, https: 0 };
  private isFirst = true;

  constructor(private readonly file: string | undefined) {}

  add(text: string, line: number): void {
    const isFirst = this.isFirst;
    this.isFirst = false;
    if (isFirst && isHeader(text.replace(/^"(.*)"$/, '$1'))) return;
    const read = (): void => {
      for (const entry of entriesOn(text)) {
        const targets = targetsOf(entry);
        if (/^[\w-]+$/.test(text)) this.words.push([targets[0]!, line]);
        if (ORIGIN.test(entry)) this.origins[entry[4] === 's' ? 'https' : 'http']++;
        this.targets.push(...targets);
      }
    };
    reporting(
      (problem) => this.problems.push(problem),
      () => at({ file: this.file, line }, read),
    );
    refuseTooMany(this.targets.length, 'hosts', LIMITS.targets);
    if (this.problems.length > Math.max(MAX_PROBLEMS, this.targets.length))
      throw new UpshiftError(this.whatElse() ?? NO_LIST);
  }

  /** What the file is, if it is no list. */
  whatElse(): string | undefined {
    const { targets, problems, words } = this;
    const ads = problems.filter(({ reason }) => reason.includes('ad-blocking')).length;
    if (ads > 1 && (ads > targets.length || (ads > 2 && 10 * ads > targets.length))) return AD_BLOCKING_LIST;
    if (targets.length > words.length) return undefined;
    if (/(?:\.(?:sh|bat|cmd|ps1|py)|makefile)$/i.test(this.file ?? '')) return SCRIPT;
    return problems.length > (words.length > 0 ? 0 : 3) ? NO_LIST : undefined;
  }

  /** Among this many lines that are no hosts, a word alone is not taken for one. */
  dropDoubtfulWords(): void {
    const { targets, problems, words, file } = this;
    if (problems.length === 0 || problems.length < targets.length - words.length) return;
    for (const [word, line] of words) {
      targets.splice(targets.indexOf(word), 1);
      problems.push(
        new UpshiftError(`${quote(word)} is a word, not a host; for a host, write http://${word}/`, { file, line }),
      );
    }
  }
}

/** Reads hosts or URLs, as lines, a hosts file or a table, into one ruleset that upgrades them all. */
export function readHostList(source: string, file: string | undefined, onProblem: ProblemHandler): Ruleset[] {
  const tally = new Tally(file);
  // Excel's hint says nothing that the rows do not.
  const text = source.replace(/^"?sep=."?$/im, '');
  const [firstRow = '', ...rows] = text.trim().split('\n', 2);
  const cells = firstRow.split(/[,;\t]/).map((cell) => cell.trim().replace(/^"(.*)"$/, '$1'));
  if (rows.length === 0 && cells.some(isHeader) && !cells.some(isSurelyHost))
    throw new UpshiftError('this table has a header, but no rows');
  const layout = /^\|\||^\S+##\S/m.test(text) ? undefined : layoutOf(text);
  if (layout) eachUpgradedCell(text, layout, { file, onProblem }, (cell, line) => tally.add(cell, line));
  else {
    text.split('\n').forEach((raw, i) => {
      const line = raw.trim();
      if (line && !COMMENT.test(line)) tally.add(line, i + 1);
    });
  }
  const other = tally.whatElse();
  if (other) throw new UpshiftError(other);
  tally.dropDoubtfulWords();
  const { targets, problems, origins } = tally;
  for (const problem of problems) onProblem(problem);
  if (
    origins.http > 0 &&
    origins.http + origins.https === targets.length &&
    (origins.https > origins.http || /\b[15]0{3,}\.txt/i.test(file ?? ''))
  ) {
    const advice =
      'this looks like the Chrome UX Report, whose http: sites have no HTTPS but are upgraded here; give its folder or its table as --sites';
    onProblem(new Caution(advice, { file }));
  }
  return targets.length === 0 ? [] : [simpleRuleset(targets, file)];
}
