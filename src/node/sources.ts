import { isEncoded, RULES_FILE } from '../core/container.js';
import { EncodedEngine, encodeRulesets } from '../core/engine/engine.js';
import { at, Caution, type ProblemHandler, reporting, UpshiftError } from '../core/errors.js';
import { LIMITS, refuseTooMany } from '../core/limits.js';
import { Ledger } from '../core/probe/results.js';
import { HOLDS_NO_RULES, readFile, type Reading } from '../core/readers/parse.js';
import { joinSources } from '../core/rulesets/join-sources.js';
import type { Ruleset } from '../core/rulesets/ruleset.js';
import { withoutHosts } from '../core/rulesets/withdrawals.js';
import { isFolder } from './files.js';
import { type OnLines, reported } from './lines.js';
import { filesOf, nameOf, type SourceFile } from './source-files.js';

export interface ReadOptions {
  onProblem: ProblemHandler;
  onProgress?: (done: number, total: number) => void;
  /** Is told now and then how many lines of a results file have been read. */
  onResults?: OnLines;
  /** For a file in a source folder that is the command's own output. */
  isOutput?: (path: string) => boolean;
}

export interface Sources {
  /** Without the withdrawn hosts, and with one more for the good hosts. */
  rulesets: Ruleset[];
  /** The rulesets as they were read. */
  ownRulesets: Ruleset[];
  /** What the results among the sources say together. */
  ledger: Ledger;
  /** Each file that was read. */
  paths: string[];
}

/** What one source gave. Whether that is enough shows only when all are read. */
interface Yield {
  source: string;
  rulesets: Ruleset[];
  problems: UpshiftError[];
  hasResults: boolean;
}

/** Many files that are each within their limits must not fill the memory together. */
class Totals {
  private rulesets = 0;
  private targets = 0;

  add(rulesets: Ruleset[]): Ruleset[] {
    this.rulesets += rulesets.length;
    for (const { targets } of rulesets) this.targets += targets.length;
    refuseTooMany(this.rulesets, 'rulesets', LIMITS.rulesets);
    refuseTooMany(this.targets, 'targets', LIMITS.targets);
    return rulesets;
  }
}

/** The name of the ruleset for the good hosts. It comes last, so it yields to the others. */
const CHECKED = 'Checked sites';

function rulesetsIn({ path: file, read, resultLines }: SourceFile, reading: Reading, onResults?: OnLines): Ruleset[] {
  if (resultLines) {
    at({ file }, () => reading.ledger.add(reported(resultLines(), file, onResults), file, reading.onProblem));
    return [];
  }
  const bytes = read();
  if (!isEncoded(RULES_FILE, bytes)) return readFile(bytes, file, reading);
  const engine = at({ file }, () => new EncodedEngine(bytes));
  reading.ledger.withdraw(engine.withdrawn?.hosts() ?? []);
  return engine.rulesets();
}

function readSource(
  source: string,
  files: readonly SourceFile[],
  options: ReadOptions,
  ledger: Ledger,
  totals = new Totals(),
): Yield {
  const [problems, entriesBefore] = [[] as UpshiftError[], ledger.entries];
  const onProblem: ProblemHandler = (problem) => problems.push(problem);
  const rulesets = files.flatMap((file, i) => {
    options.onProgress?.(i + 1, files.length);
    const read = (): Ruleset[] => rulesetsIn(file, { onProblem, ledger }, options.onResults);
    // To go on without the rest of a results file would lose its withdrawals.
    return at({ file: nameOf(source) }, () =>
      totals.add(file.resultLines ? read() : (reporting(onProblem, read) ?? [])),
    );
  });
  return { source: nameOf(source), rulesets, problems, hasResults: ledger.entries > entriesBefore };
}

/** Broken parts go to `onProblem` and are skipped. A source with nothing usable is an error. */
function reportOn({ source, rulesets, problems, hasResults }: Yield, ledger: Ledger, { onProblem }: ReadOptions): void {
  // A shard that gets no host leaves an empty file.
  const isEmptyShard = ({ reason }: UpshiftError): boolean => ledger.hasResults && reason === HOLDS_NO_RULES;
  const isUsable = rulesets.length > 0 || hasResults || (problems.length > 0 && problems.every(isEmptyShard));
  if (!isUsable && problems.length === 1) throw problems[0]!;
  for (const problem of problems)
    onProblem(isEmptyShard(problem) ? new Caution('holds no results or rules, and is passed over', problem) : problem);
  if (!isUsable) throw new UpshiftError('holds no usable ruleset', { file: source });
}

export function rulesetsOf(source: string, files: readonly SourceFile[], options: ReadOptions): Ruleset[] {
  const ledger = new Ledger();
  const read = readSource(source, files, options, ledger);
  reportOn(read, ledger, options);
  return [...withoutHosts(read.rulesets, ledger.withdrawn()), ...ledger.rulesets(CHECKED)];
}

export async function readSources(sources: readonly string[], options: ReadOptions): Promise<Sources> {
  const ledger = new Ledger();
  const totals = new Totals();
  const yields: Yield[] = [];
  let paths = [...sources];
  for (const source of sources) {
    const files = (await filesOf(source)).filter(({ path }) => path === source || !options.isOutput?.(path));
    if (isFolder(source)) paths = paths.concat(files.map(({ path }) => path));
    yields.push(readSource(source, files, options, ledger, totals));
  }
  for (const one of yields) reportOn(one, ledger, options);
  const ownRulesets = yields.flatMap(({ rulesets }) => rulesets);
  const joined = joinSources(yields.map(({ rulesets }) => rulesets));
  const rulesets = [...withoutHosts(joined, ledger.withdrawn()), ...ledger.rulesets(CHECKED)];
  return { rulesets, ownRulesets, ledger, paths };
}

async function openOrRead(source: string, options: ReadOptions, ledger: Ledger): Promise<EncodedEngine | Yield> {
  const files = await filesOf(source);
  const bytes = files[0]?.path === nameOf(source) && !files[0].resultLines ? files[0].read() : undefined;
  if (bytes && isEncoded(RULES_FILE, bytes)) return at({ file: nameOf(source) }, () => new EncodedEngine(bytes));
  return readSource(source, files, options, ledger);
}

/**
 * An engine for each source. An encoded file is opened as it is; any other source is compiled. All results count
 * together, and their good hosts go to the first source that holds any.
 */
export async function loadEngines(sources: (string | EncodedEngine)[], options: ReadOptions): Promise<EncodedEngine[]> {
  const ledger = new Ledger();
  const all: (EncodedEngine | Yield)[] = [];
  for (const source of sources)
    all.push(typeof source === 'string' ? await openOrRead(source, options, ledger) : source);
  const withResults = all.find((one) => !(one instanceof EncodedEngine) && one.hasResults);
  const withdrawn = ledger.withdrawn();
  return all.map((one) => {
    if (one instanceof EncodedEngine) return one;
    reportOn(one, ledger, options);
    const rulesets = withoutHosts(one.rulesets, withdrawn);
    return new EncodedEngine(
      one === withResults
        ? encodeRulesets([...rulesets, ...ledger.rulesets(CHECKED)], withdrawn)
        : encodeRulesets(rulesets),
    );
  });
}

export async function loadEngine(source: string, options: ReadOptions): Promise<EncodedEngine> {
  return (await loadEngines([source], options))[0]!;
}
