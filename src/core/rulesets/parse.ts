import { at, type ProblemHandler, reporting, UpshiftError } from '../errors.js';
import { LIMITS, tooLarge } from '../limits.js';
import { parseJson } from '../schema.js';
import { gunzip, isGzip } from './gzip.js';
import { readHostList } from './host-list.js';
import { readJson } from './json.js';
import type { Ruleset } from './ruleset.js';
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

function read(text: string, file: string | undefined, onProblem: ProblemHandler): Ruleset[] {
  const markup = MARKUP_LINE.exec(text);
  if (!markup) return readHostList(text, file, onProblem);
  const before = text.slice(0, markup.index);
  // As a host list, some of its lines would pass for hosts, without their exclusions.
  if (before.trim()) {
    const line = before.split('\n').length;
    throw new UpshiftError('XML or JSON starts here, after other text; remove one or the other', { line });
  }
  return markup[0].endsWith('<') ? readXml(text, file, onProblem) : readJson(parseJson(text), file, onProblem);
}

/** Reads ruleset XML, EFF's JSON or a host list, gzipped or not, told apart by content. */
export function parseRulesets(input: Uint8Array | string, { file, onProblem }: ParseRulesetsOptions = {}): Ruleset[] {
  let problems = 0;
  const report: ProblemHandler = (problem) => {
    if (!onProblem) throw problem;
    problems++;
    onProblem(problem);
  };
  const readAll = (): Ruleset[] => {
    const rulesets = read(readText(input), file, report);
    if (rulesets.length === 0 && problems === 0) throw new UpshiftError('holds no rules');
    return rulesets;
  };
  return reporting(report, () => at({ file }, readAll)) ?? [];
}
