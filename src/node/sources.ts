import { readdirSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import { isEncoded, RULES_FILE } from '../core/container.js';
import { EncodedEngine, encodeRulesets } from '../core/engine/engine.js';
import { at, type ProblemHandler, reporting, UpshiftError } from '../core/errors.js';
import { LIMITS } from '../core/limits.js';
import { Ledger } from '../core/probe/results.js';
import { parseRulesets } from '../core/readers/parse.js';
import { inByteOrder, isPassedOver, type RuleFile } from '../core/readers/rule-files.js';
import type { Ruleset } from '../core/rulesets/ruleset.js';
import { isArchive, readArchive } from './archive.js';
import { fileError, isFolder, readLimited } from './files.js';
import { isResultsFile, linesOf } from './lines.js';
import { isCruxFolder } from './sites.js';

export interface ReadOptions {
  onProblem: ProblemHandler;
  onProgress?: (done: number, total: number) => void;
  /** For a file in a source folder that is the command's own output. */
  isOutput?: (path: string) => boolean;
}

/** A results file can be larger than any limit, and is read line by line. */
export type SourceFile = RuleFile & { holdsResults?: boolean };

export interface Sources {
  rulesets: Ruleset[];
  /** The same before the results files had their say. */
  ownRulesets: Ruleset[];
  /** What the results files among them say together. */
  ledger: Ledger;
  /** Each file that was read. */
  paths: string[];
}

function onDisk(path: string): SourceFile {
  return {
    path,
    read: () => readLimited(path, LIMITS.fileBytes),
    holdsResults: !/\.xml$/i.test(path) && isResultsFile(path),
  };
}

/** `seen` keeps a link to a parent folder from leading in circles. */
function filesUnder(folder: string, seen: Set<string>): SourceFile[] {
  try {
    if (seen.size === seen.add(realpathSync(folder)).size) return [];
    return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
      const path = join(folder, entry.name);
      if (isPassedOver(entry.name) || entry.isFIFO() || entry.isSocket()) return [];
      return !entry.isFile() && isFolder(path) ? filesUnder(path, seen) : onDisk(path);
    });
  } catch (error) {
    throw fileError(error, folder);
  }
}

/** The files of a folder, an archive or a single file, in the order in which their rulesets count. */
export async function filesOf(source: string): Promise<SourceFile[]> {
  if (isCruxFolder(source))
    throw new UpshiftError('this is a month of the Chrome UX Report; give it as --sites', { file: source });
  if (isFolder(source)) return inByteOrder(filesUnder(source, new Set()));
  const file = onDisk(source);
  if (file.holdsResults) return [file];
  const bytes = file.read();
  return isArchive(bytes) ? readArchive(bytes, source) : [{ path: source, read: () => bytes }];
}

function rulesetsIn({ path: file, read }: RuleFile, onProblem: ProblemHandler): Ruleset[] {
  const bytes = read();
  return isEncoded(RULES_FILE, bytes)
    ? at({ file }, () => new EncodedEngine(bytes).rulesets())
    : parseRulesets(bytes, { file, onProblem });
}

/** Broken parts go to `onProblem` and are skipped. A source with nothing usable is an error. */
function readSource(
  source: string,
  files: readonly SourceFile[],
  { onProblem, onProgress }: ReadOptions,
  ledger: Ledger,
): Ruleset[] {
  const problems: UpshiftError[] = [];
  const report: ProblemHandler = (problem) => problems.push(problem);
  const rulesets = files.flatMap((file, i) => {
    onProgress?.(i + 1, files.length);
    if (!file.holdsResults) return reporting(report, () => rulesetsIn(file, report)) ?? [];
    ledger.add(linesOf(file.path), file.path, report);
    return [];
  });
  const isEmpty = rulesets.length === 0 && (ledger.hosts.size === 0 || !files.some((file) => file.holdsResults));
  if (isEmpty && problems.length === 1) throw problems[0]!;
  for (const problem of problems) onProblem(problem);
  if (isEmpty) throw new UpshiftError('holds no usable ruleset', { file: source });
  return rulesets;
}

/** Takes the withdrawn hosts out of the rulesets, and adds one for the good hosts, which yields to the others. */
function withResults(rulesets: Ruleset[], ledger: Ledger): Ruleset[] {
  if (ledger.hosts.size === 0) return rulesets;
  const withdrawn = new Set(ledger.withdrawn());
  const kept = rulesets.map((ruleset) => ({
    ...ruleset,
    targets: ruleset.targets.filter((host) => !withdrawn.has(host)),
  }));
  return [...kept.filter(({ targets }) => targets.length > 0), ...ledger.rulesets('Checked sites')];
}

export function rulesetsOf(source: string, files: readonly SourceFile[], options: ReadOptions): Ruleset[] {
  const ledger = new Ledger();
  return withResults(readSource(source, files, options, ledger), ledger);
}

export async function readSources(sources: readonly string[], options: ReadOptions): Promise<Sources> {
  const ledger = new Ledger();
  const bySource: Ruleset[][] = [];
  let paths = [...sources];
  for (const source of sources) {
    const files = (await filesOf(source)).filter(({ path }) => path === source || !options.isOutput?.(path));
    if (isFolder(source)) paths = paths.concat(files.map(({ path }) => path));
    bySource.push(readSource(source, files, options, ledger));
  }
  const ownRulesets = bySource.flat();
  return { rulesets: withResults(ownRulesets, ledger), ownRulesets, ledger, paths };
}

/** An encoded file is opened as it is; any other source is compiled. */
export async function loadEngine(source: string, options: ReadOptions): Promise<EncodedEngine> {
  const files = await filesOf(source);
  const bytes = files[0]?.path === source && !files[0].holdsResults ? files[0].read() : undefined;
  if (bytes && isEncoded(RULES_FILE, bytes)) return at({ file: source }, () => new EncodedEngine(bytes));
  return new EncodedEngine(encodeRulesets(rulesetsOf(source, files, options)));
}
