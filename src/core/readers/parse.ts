import { at, Caution, type ProblemHandler, reporting, UpshiftError } from '../errors.js';
import { isResults, Ledger } from '../probe/results.js';
import { readPreload } from './preload.js';
import { refuseOtherBytes, refuseOtherJson, refuseOtherText } from './recognise.js';
import { refuseDeadTarget } from '../rulesets/targets.js';
import { isZip, readZip } from './zip.js';
import { LIMITS, tooLarge } from '../limits.js';
import { parseJson } from '../json.js';
import { gunzip, isGzip } from './gzip.js';
import { readHostList } from './host-list.js';
import { readJson } from './json.js';
import type { Ruleset } from '../rulesets/ruleset.js';
import { decodeText } from './text.js';
import { readXml } from './xml.js';

export interface ParseRulesetsOptions {
  /** The name for error messages. It also names a host list's ruleset. */
  file?: string;
  /** Is told of each broken part, which is then skipped. Without it the first problem is thrown. */
  onProblem?: (problem: UpshiftError) => void;
}

/** The text in a file's content, which may be gzipped. */
export function readText(input: Uint8Array | string): string {
  if (input.length > LIMITS.fileBytes) throw tooLarge('the file', LIMITS.fileBytes);
  return decodeText(typeof input !== 'string' && isGzip(input) ? gunzip(input) : input);
}

/** A line that opens XML or JSON. An IPv6 address opens with a bracket too. */
const MARKUP_LINE = /^[^\S\n\u2028\u2029]*(?:[<{]|\[(?![\da-f]*:[\da-f:.]+\]))/im;

function readJsonText(text: string, file: string | undefined, onProblem: ProblemHandler): Ruleset[] {
  const value = parseJson(text) as { entries?: unknown; rulesets?: unknown };
  if (Array.isArray(value) || value.rulesets) return readJson(value, file, onProblem);
  if (Array.isArray(value.entries)) return readPreload(value.entries, file, onProblem);
  refuseOtherJson(value);
  return readJson(value, file, onProblem);
}

/** A target that can never match is reported and dropped; the rest of its ruleset still works. */
function withLiveTargets(rulesets: Ruleset[], onProblem: ProblemHandler): Ruleset[] {
  return rulesets.flatMap((ruleset) => {
    const isLive = (target: string): boolean | undefined =>
      target[0] !== '*' || reporting(onProblem, () => at(ruleset.place ?? {}, () => (refuseDeadTarget(target), true)));
    const targets = ruleset.targets.filter(isLive);
    return targets.length > 0 ? { ...ruleset, targets } : [];
  });
}

function read(text: string, file: string | undefined, onProblem: ProblemHandler): Ruleset[] {
  refuseOtherText(text);
  if (isResults(text)) return new Ledger().add(text.split('\n'), file, onProblem).rulesets(file);
  const markup = MARKUP_LINE.exec(text);
  if (!markup) return readHostList(text, file, onProblem);
  const before = text.slice(0, markup.index);
  const isXml = markup[0].endsWith('<');
  // As a host list, some of its lines would pass for hosts, without their exclusions.
  if ((isXml ? before : before.replace(/^\s*?\/\/.*/gm, '')).trim()) {
    const line = before.split('\n').length;
    throw new UpshiftError('XML or JSON starts here, after other text; remove one or the other', { line });
  }
  return withLiveTargets((isXml ? readXml : readJsonText)(text, file, onProblem), onProblem);
}

function readFile(
  input: Uint8Array | string,
  file: string | undefined,
  onProblem: ProblemHandler,
  isEntry: boolean,
): Ruleset[] {
  let problems = 0;
  const report: ProblemHandler = (problem) => {
    problems++;
    onProblem(problem);
  };
  const readAll = (): Ruleset[] => {
    if (typeof input !== 'string') refuseOtherBytes(input);
    if (input.length > LIMITS.fileBytes) throw tooLarge('the file', LIMITS.fileBytes);
    const isArchive = typeof input !== 'string' && isZip(input);
    if (isArchive && isEntry) throw new UpshiftError('is an archive inside an archive; unpack it first');
    const rulesets = isArchive
      ? readZip(input, file).flatMap((entry) => readFile(entry.read(), entry.path, report, true))
      : read(readText(input), file, report);
    if (rulesets.length === 0 && problems === 0) throw new UpshiftError('holds no rules');
    return rulesets;
  };
  return reporting(report, () => at({ file }, readAll)) ?? [];
}

function throwProblem(problem: UpshiftError): void {
  if (!(problem instanceof Caution)) throw problem;
}

/** Reads rulesets or a list of hosts, packed or not. The formats are told apart by content. */
export function parseRulesets(
  input: Uint8Array | string,
  { file, onProblem = throwProblem }: ParseRulesetsOptions = {},
): Ruleset[] {
  return readFile(input, file, onProblem, false);
}
