import { at, Caution, type ProblemHandler, reporting, UpshiftError } from '../errors.js';
import { isResults, Ledger } from '../probe/results.js';
import { isFirefoxPreload, isWgetHsts, readFirefoxPreload, readPreload, readWgetHsts } from './preload.js';
import { isOwnSettings, refuseOtherBytes, refuseOtherJson, refuseOtherText } from './recognise.js';
import { refuseDeadTarget } from '../rulesets/targets.js';
import { withdrawnIn, withoutHosts } from '../rulesets/withdrawals.js';
import { isZip, readZip } from './zip.js';
import { LIMITS, refuseTooMany, tooLarge } from '../limits.js';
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

/** What all the files of one reading share. */
export interface Reading {
  onProblem: ProblemHandler;
  /** Results and withdrawals go here, as they count only together with those of the other files. */
  ledger: Ledger;
}

export const HOLDS_NO_RULES = 'holds no rules';

/** The text in a file's content, which may be gzipped. */
export function readText(input: Uint8Array | string): string {
  if (input.length > LIMITS.sourceBytes) throw tooLarge('the file', LIMITS.sourceBytes);
  return decodeText(typeof input !== 'string' && isGzip(input) ? gunzip(input) : input);
}

/** A line that opens XML or JSON. An IPv6 address and `[*.]name` open with a bracket too. */
const MARKUP_LINE = /^[^\S\n\u2028\u2029]*(?:[<{]|\[(?![\da-f]*:[\da-f:.]+\]|\*\.\]))/im;

function readJsonText(text: string, file: string | undefined, { onProblem, ledger }: Reading): Ruleset[] {
  const value = parseJson(text) as { entries?: unknown; rulesets?: unknown };
  if (isOwnSettings(value)) refuseOtherJson(value);
  if (value.rulesets) ledger.withdraw(withdrawnIn(value, file, onProblem));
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

function countOf(char: string, text: string): number {
  let count = 0;
  for (let at = text.indexOf(char); at >= 0; at = text.indexOf(char, at + 1)) count++;
  return count;
}

function read(text: string, file: string | undefined, reading: Reading): Ruleset[] {
  const { onProblem, ledger } = reading;
  refuseOtherText(text);
  if (isResults(text)) {
    ledger.add(text.split('\n'), file, onProblem);
    return [];
  }
  refuseTooMany(countOf('\n', text.trimEnd()) + 1, 'lines', LIMITS.listLines);
  if (isFirefoxPreload(text)) return readFirefoxPreload(text, file, onProblem);
  if (isWgetHsts(text)) return readWgetHsts(text, file, onProblem);
  const markup = MARKUP_LINE.exec(text);
  if (!markup) return readHostList(text, file, onProblem);
  const before = text.slice(0, markup.index);
  const isXml = markup[0].endsWith('<');
  // As a host list, some of its lines would pass for hosts, without their exclusions.
  if ((isXml ? before : before.replace(/^\s*?\/\/.*/gm, '')).trim()) {
    const line = before.split('\n').length;
    throw new UpshiftError('XML or JSON starts here, after other text; remove one or the other', { line });
  }
  if (text.length > LIMITS.markupChars) throw tooLarge('the XML or JSON', LIMITS.markupChars);
  const parts = isXml ? countOf('<', text) : countOf('{', text) + countOf('[', text);
  refuseTooMany(parts, isXml ? 'tags' : 'objects and lists', LIMITS.markupParts);
  return withLiveTargets(isXml ? readXml(text, file, onProblem) : readJsonText(text, file, reading), onProblem);
}

export function readFile(
  input: Uint8Array | string,
  file: string | undefined,
  { onProblem, ledger }: Reading,
  isEntry = false,
): Ruleset[] {
  const entriesBefore = ledger.entries;
  let problems = 0;
  const report: ProblemHandler = (problem) => {
    problems++;
    onProblem(problem);
  };
  const readAll = (): Ruleset[] => {
    if (typeof input !== 'string') refuseOtherBytes(input);
    if (input.length > LIMITS.sourceBytes) throw tooLarge('the file', LIMITS.sourceBytes);
    const isArchive = typeof input !== 'string' && isZip(input);
    if (isArchive && isEntry) throw new UpshiftError('is an archive inside an archive; unpack it first');
    const rulesets = isArchive
      ? readZip(input, file).flatMap((entry) => readFile(entry.read(), entry.path, { onProblem: report, ledger }, true))
      : read(readText(input), file, { onProblem: report, ledger });
    if (rulesets.length === 0 && problems === 0 && ledger.entries === entriesBefore)
      throw new UpshiftError(HOLDS_NO_RULES);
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
  const ledger = new Ledger();
  const rulesets = readFile(input, file, { onProblem, ledger });
  const all = [...withoutHosts(rulesets, ledger.withdrawn()), ...ledger.rulesets(file)];
  if (all.length === 0 && ledger.entries > 0) onProblem(new UpshiftError(HOLDS_NO_RULES, { file }));
  return all;
}
