import { type Command, InvalidArgumentError } from 'commander';
import type { Shard } from '../node/probe/jobs.js';
import { numberFrom } from './arguments.js';
import type { ProbeOptions } from './probe-run.js';
import { withSources } from './rules.js';

function shardFrom(text: string): Shard {
  const [index, count] = /^(\d+)\/(\d+)$/.exec(text.trim())?.slice(1).map(Number) ?? [];
  if (index !== undefined && count && index <= count) return { index, count };
  throw new InvalidArgumentError('Expected I/N, such as 3/8.');
}

export function addTo(program: Command): void {
  withSources(
    program
      .command('probe')
      .description('check over the network whether the hosts of rules, or of a site list, work over HTTPS'),
  )
    .requiredOption('-o, --output <file>', 'the results file, to which a JSON line is appended for each host')
    .option('--concurrency <count>', 'how many hosts to check at once', numberFrom(1, 1000), 32)
    .option('--shard <I/N>', 'check only the I-th of N parts of the hosts', shardFrom)
    .option('--again', 'also check hosts that have a result of today')
    // Its libraries take longer to load than other commands take to run.
    .action(async (sources: string[], options: ProbeOptions) =>
      (await import('./probe-run.js')).probe(sources, options),
    );
}
