import * as v from 'valibot';
import { ensure, unique } from '../collections.js';
import { at, Caution, type ProblemHandler, reporting, UpshiftError } from '../errors.js';
import { siteFromInput } from '../host.js';
import { simpleRuleset, type Ruleset } from '../rulesets/ruleset.js';
import { conform, Count, requireFormat } from '../schema.js';

export const RESULTS_FORMAT = 1;
export const VERDICTS = ['good', 'broken', 'unknown'] as const;
export const DAY_MS = 24 * 3600 * 1000;

const CLOCK_ERROR_MS = 2 * DAY_MS;

const Result = v.object({
  formatVersion: Count,
  host: v.string(),
  verdict: v.picklist(VERDICTS),
  reason: v.string(),
  time: v.pipe(
    v.string(),
    v.regex(/^\d{4}-\d\d-\d\d/),
    v.check((time) => !Number.isNaN(Date.parse(time)), 'not a date'),
  ),
  /** The ruleset whose answers were checked. */
  ruleset: v.optional(v.string()),
  /** Set if that ruleset does more than change the scheme, so that `good` says nothing about doing only that. */
  byRules: v.optional(v.boolean()),
});
/** One line of a results file. Other fields are evidence for people. */
export type Result = v.InferOutput<typeof Result>;

const FIRST_LINE_IS_RESULT = /^\s*\{(?=[^\n]{0,2000}"verdict"\s*:)(?=[^\n]{0,2000}"host"\s*:)/i;
/** Only as the prober writes it, so that no other JSON is taken for results. */
const SECOND_LINE_IS_RESULT = /^[^\n]{0,2000}\n\{"formatVersion":\d+,"host":"[^"\n]{1,300}","verdict":/;

/** Whether a file that starts like this holds the prober's results. A damaged first line must not cost the others. */
export function isResults(start: string): boolean {
  return FIRST_LINE_IS_RESULT.test(start) || SECOND_LINE_IS_RESULT.test(start);
}

function readResult(line: string): Result {
  let value: unknown;
  try {
    value = JSON.parse(line);
  } catch {
    throw new SyntaxError();
  }
  requireFormat(
    conform(v.pick(Result, ['formatVersion']), value, 'the result').formatVersion,
    RESULTS_FORMAT,
    'the result',
  );
  const result = conform(Result, value, 'the result');
  return { ...result, host: siteFromInput(result.host) };
}

export function* resultsIn(
  lines: Iterable<string>,
  file: string | undefined,
  onProblem: ProblemHandler,
): Iterable<Result> {
  let line = 0;
  for (const text of lines) {
    line++;
    try {
      const result = text.trim() && reporting(onProblem, () => at({ file, line }, () => readResult(text.trim())));
      if (result) yield result;
    } catch (error) {
      if (!(error instanceof SyntaxError)) throw error;
      // A run that was killed leaves such a line, and the next one checks that host again.
      const Kind = /^\s*\{.*(?<!\}\s*)$/.test(text) ? Caution : UpshiftError;
      onProblem(new Kind('the line is cut short or is not JSON, and is passed over', { file, line }));
    }
  }
}

/** The times that decide a host's fate. */
interface History {
  good: number;
  isInPlace: boolean;
  /** Whether it was ever checked by a ruleset that does more than change the scheme. */
  hasRules: boolean;
  /** The last time it was broken, and the last on an earlier day. */
  broken: number;
  brokenBefore: number;
}

const dayOf = (time: number): number => Math.floor(time / DAY_MS);

/** What any number of results files say together, in whatever order they come. */
export class Ledger {
  /** How many results and withdrawals have been entered. */
  entries = 0;
  private readonly hosts = new Map<string, History>();
  private readonly withdrawnBefore = new Set<string>();

  add(lines: Iterable<string>, file: string | undefined, onProblem: ProblemHandler): void {
    const fromTheFuture: string[] = [];
    for (const { host, verdict, time: text, byRules } of resultsIn(lines, file, onProblem)) {
      this.entries++;
      // No later result could ever outweigh it.
      if (Date.parse(text) > Date.now() + CLOCK_ERROR_MS) {
        fromTheFuture.push(`${host} on ${text.slice(0, 10)}`);
        continue;
      }
      const history = ensure(this.hosts, host, () => ({
        good: -1,
        isInPlace: false,
        hasRules: false,
        broken: -1,
        brokenBefore: -1,
      }));
      const time = Date.parse(text);
      history.hasRules ||= byRules === true;
      if (verdict === 'good' && time >= history.good) Object.assign(history, { good: time, isInPlace: !byRules });
      if (verdict !== 'broken') continue;
      const [earlier, later] = [Math.min(time, history.broken), Math.max(time, history.broken)];
      if (dayOf(earlier) < dayOf(later)) history.brokenBefore = Math.max(history.brokenBefore, earlier);
      history.broken = later;
    }
    if (fromTheFuture.length > 0) {
      const some =
        fromTheFuture.slice(0, 3).join(', ') +
        (fromTheFuture.length > 3 ? ` and ${fromTheFuture.length - 3} more` : '');
      onProblem(
        new Caution(`results that are dated in the future are passed over: ${some}; check the clocks`, { file }),
      );
    }
  }

  /** For the hosts that a release or an encoded file withdraws. They come without dates, so no result lifts them. */
  withdraw(hosts: readonly string[]): void {
    for (const host of hosts) this.withdrawnBefore.add(host);
    this.entries += hosts.length;
  }

  get hasResults(): boolean {
    return this.hosts.size > 0;
  }

  /** The hosts that are upgraded because of these results, each with the time of its last `good`. */
  good(): [host: string, time: number][] {
    return this.where(({ good, broken, isInPlace }) => isInPlace && good > broken)
      .filter((host) => !this.withdrawnBefore.has(host))
      .map((host) => [host, this.hosts.get(host)!.good]);
  }

  /** The hosts that are not withdrawn, though they were `broken` when last seen, or have never been `good`. */
  doubted(): string[] {
    return this.where(({ good, broken, brokenBefore }) => good <= broken && brokenBefore <= good);
  }

  /** Upgrades the hosts whose latest verdict, `unknown` aside, is `good`. */
  rulesets(file: string | undefined): Ruleset[] {
    const good = this.good().map(([host]) => host);
    return good.length > 0 ? [simpleRuleset(good, file)] : [];
  }

  /** Broken on two different days, in UTC, and not good since. */
  withdrawn(): string[] {
    return unique([...this.where(({ good, brokenBefore }) => brokenBefore > good), ...this.withdrawnBefore]).sort();
  }

  /** The hosts that can be checked again without their rulesets. */
  httpHosts(): string[] {
    return this.where(({ hasRules }) => !hasRules);
  }

  private where(holds: (history: History) => boolean): string[] {
    return [...this.hosts.keys()].filter((host) => holds(this.hosts.get(host)!)).sort();
  }
}
