import { readdirSync, realpathSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { isEncoded } from '../core/engine/container.js';
import { EncodedEngine, encodeRulesets } from '../core/engine/engine.js';
import { at, type ProblemHandler, reporting, UpshiftError } from '../core/errors.js';
import { LIMITS } from '../core/limits.js';
import { parseRulesets } from '../core/rulesets/parse.js';
import type { Ruleset } from '../core/rulesets/ruleset.js';
import { isArchive, readArchive } from './archive.js';
import { fileError, readLimited } from './files.js';
import { inByteOrder, isPassedOver, type RuleFile } from './rule-files.js';

export interface ReadOptions {
  onProblem: ProblemHandler;
  onProgress?: (done: number, total: number) => void;
}

function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    // Reading it will name the cause.
    return false;
  }
}

/** `seen` keeps a link to a parent folder from leading in circles. */
function filesUnder(folder: string, seen: Set<string>): RuleFile[] {
  try {
    if (seen.size === seen.add(realpathSync(folder)).size) return [];
    return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
      const path = join(folder, entry.name);
      if (isPassedOver(entry.name) || entry.isFIFO() || entry.isSocket()) return [];
      return !entry.isFile() && isFolder(path)
        ? filesUnder(path, seen)
        : { path, read: () => readLimited(path, LIMITS.fileBytes) };
    });
  } catch (error) {
    throw fileError(error, folder);
  }
}

/** The files of a folder, an archive or a single file, in the order in which their rulesets count. */
export async function filesOf(source: string): Promise<RuleFile[]> {
  if (isFolder(source)) return inByteOrder(filesUnder(source, new Set()));
  const bytes = readLimited(source, LIMITS.fileBytes);
  return isArchive(bytes) ? readArchive(bytes, source) : [{ path: source, read: () => bytes }];
}

function rulesetsIn({ path: file, read }: RuleFile, onProblem: ProblemHandler): Ruleset[] {
  const bytes = read();
  return isEncoded(bytes)
    ? at({ file }, () => new EncodedEngine(bytes).rulesets())
    : parseRulesets(bytes, { file, onProblem });
}

/** Broken parts go to `onProblem` and are skipped. A source with nothing usable is an error. */
export function rulesetsOf(
  source: string,
  files: readonly RuleFile[],
  { onProblem, onProgress }: ReadOptions,
): Ruleset[] {
  const problems: UpshiftError[] = [];
  const report: ProblemHandler = (problem) => problems.push(problem);
  const rulesets = files.flatMap((file, i) => {
    onProgress?.(i + 1, files.length);
    return reporting(report, () => rulesetsIn(file, report)) ?? [];
  });
  if (rulesets.length === 0 && problems.length === 1) throw problems[0]!;
  for (const problem of problems) onProblem(problem);
  if (rulesets.length === 0) throw new UpshiftError('holds no usable ruleset', { file: source });
  return rulesets;
}

export async function readRulesets(sources: readonly string[], options: ReadOptions): Promise<Ruleset[]> {
  const bySource: Ruleset[][] = [];
  for (const source of sources) bySource.push(rulesetsOf(source, await filesOf(source), options));
  return bySource.flat();
}

/** An encoded file is opened as it is; any other source is compiled. */
export async function loadEngine(source: string, options: ReadOptions): Promise<EncodedEngine> {
  const files = await filesOf(source);
  const bytes = files[0]?.path === source ? files[0].read() : undefined;
  if (bytes && isEncoded(bytes)) return at({ file: source }, () => new EncodedEngine(bytes));
  return new EncodedEngine(encodeRulesets(rulesetsOf(source, files, options)));
}
