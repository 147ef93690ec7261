import { at, printable } from '../core/errors.js';
import { NetworkDoubt, OWN_NETWORK, type Reached } from '../core/probe/network-doubt.js';
import type { Pair } from '../core/probe/observation.js';
import { DAY_MS, type Result, RESULTS_FORMAT } from '../core/probe/results.js';
import { isDown, judge } from '../core/probe/verdict.js';
import { hostsOf } from '../core/sites/encode.js';
import { protectInputs } from '../node/outputs.js';
import { isPrivateHost } from '../node/probe/addresses.js';
import { type Job, Jobs, type Shard } from '../node/probe/jobs.js';
import { observe } from '../node/probe/observe.js';
import { ResultsFile } from '../node/probe/results-file.js';
import { ROBOT } from '../node/probe/robots.js';
import { isSiteList } from '../node/sites.js';
import { counted, say } from './output.js';
import { Summary } from './probe-summary.js';
import { type RulesOptions, showResults, sitesAt, sourcesFor } from './rules.js';
import { VERSION } from '../node/version.js';

export type ProbeOptions = RulesOptions & { output: string; concurrency: number; shard?: Shard; again?: boolean };

const USER_AGENT = `${ROBOT}/${VERSION} (upshift probe: checks whether this site works over HTTPS)`;
/** A run that is resumed just after midnight should not start over. */
const RESUME_MS = 6 * 3600 * 1000;

async function jobsFrom(sources: string[], options: ProbeOptions): Promise<Jobs> {
  const jobs = new Jobs(options.shard ?? { index: 1, count: 1 });
  const lists = sources.filter(isSiteList);
  const { ownRulesets, ledger, paths } = await sourcesFor(
    sources.filter((source) => !lists.includes(source)),
    options,
  );
  protectInputs([options.output], [...paths, ...lists]);
  const leftOut = ownRulesets.reduce((sum, ruleset) => sum + jobs.addRuleset(ruleset), 0);
  if (leftOut > 0)
    say(
      `Left out ${counted(leftOut, 'target')}: wildcards, and hosts whose rulesets are off or rewrite no known address.`,
    );
  jobs.addHosts(ledger.httpHosts());
  for (const file of lists) {
    const list = (await sitesAt(file))!;
    jobs.addHosts(at({ file }, () => hostsOf(list)));
  }
  return jobs;
}

function isFresh({ time, reason }: Result): boolean {
  const [then, now] = [Date.parse(time), Date.now()];
  return (
    reason !== OWN_NETWORK &&
    (Math.floor(then / DAY_MS) === Math.floor(now / DAY_MS) || Math.abs(now - then) < RESUME_MS)
  );
}

function reachedIn(front: Pair | undefined): Reached {
  if (!front || front.https.fault === 'private-address') return { HTTPS: undefined, HTTP: undefined };
  return { HTTPS: front.https.isCertified, HTTP: !isDown(front.http) };
}

async function check(job: Job, summary: Summary): Promise<[Result, Reached]> {
  const { host, ruleset, byRules } = job;
  const seen = isPrivateHost(host)
    ? undefined
    : await observe(job, { userAgent: USER_AGENT, onTime: (...args) => summary.time(...args) });
  const { verdict, reason, url } = seen
    ? judge(seen)
    : { verdict: 'unknown' as const, reason: 'local-name', url: undefined };
  const result = {
    formatVersion: RESULTS_FORMAT,
    host,
    verdict,
    reason,
    time: new Date().toISOString(),
    ruleset,
    byRules,
    url: url && printable(url.slice(0, 300)),
  };
  return [result, reachedIn(seen?.front)];
}

export async function probe(sources: string[], options: ProbeOptions): Promise<void> {
  const jobs = await jobsFrom(sources, options);
  const file = new ResultsFile(options.output, ({ message }) => say(message));
  const wanted = jobs.size;
  if (!options.again) for (const result of file.earlier(showResults)) if (isFresh(result)) jobs.skip(result.host);
  if (jobs.size < wanted)
    say(`Passing over ${counted(wanted - jobs.size, 'host')} with a result of today; --again checks them too.`);

  const summary = new Summary(jobs.size);
  const record = (result: Result): void => {
    file.append(result);
    summary.add(result);
  };
  const doubt = new NetworkDoubt(record, Math.max(50, 2 * options.concurrency));
  const stop = (signal: NodeJS.Signals): void => {
    doubt.finish();
    say('Stopped. The same command goes on from here.');
    process.kill(process.pid, signal);
  };
  process.once('SIGINT', stop).once('SIGTERM', stop);
  const queue = jobs[Symbol.iterator]();
  const work = async (): Promise<void> => {
    for (let next = queue.next(); !next.done; next = queue.next()) {
      doubt.add(...(await check(next.value, summary)));
      summary.advance();
    }
  };
  // After a failure such as a full disk, the others must not go on.
  await Promise.all(Array.from({ length: options.concurrency }, work)).finally(() => queue.return?.());
  doubt.finish();
  file.close();
  summary.print();
  if (doubt.doubted.size === 0) return;
  const schemes = [...doubt.doubted].join(' and ');
  say(
    `${schemes} failed on nearly all hosts, so your own network or proxy may be at fault. They are recorded as unknown.`,
  );
  process.exitCode = 1;
}
