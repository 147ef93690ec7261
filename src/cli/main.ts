#!/usr/bin/env node

import { Command, CommanderError } from 'commander';
import { UpshiftError } from '../core/errors.js';
import { say } from './output.js';
import { VERSION } from '../node/version.js';

const SUBCOMMANDS: Record<string, () => Promise<{ addTo(program: Command): void }>> = {
  rewrite: () => import('./rewrite.js'),
  explain: () => import('./explain.js'),
  stats: () => import('./stats.js'),
  compile: () => import('./compile.js'),
  check: () => import('./check.js'),
  dnr: () => import('./dnr.js'),
  fetch: () => import('./fetch.js'),
  probe: () => import('./probe.js'),
  channel: () => import('./channel.js'),
};

const BAD_DATA = 1;
const BAD_USAGE = 2;

process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  // A reader such as `head` has seen enough.
  if (error.code === 'EPIPE') process.exit();
  say(`standard output: ${error.message}`);
  process.exit(BAD_DATA);
});
process.stderr.on('error', () => undefined);

const program = new Command('upshift')
  .description('Rewrites http:// URLs to HTTPS by a list of HTTPS sites and HTTPS Everywhere rulesets.')
  .version(VERSION)
  .showHelpAfterError('Add --help for the usage.')
  .exitOverride();
const [first = ''] = process.argv.slice(2);
// Loading all subcommands takes longer than most take to run. Only the help and a misspelt name need them all.
const wanted = Object.hasOwn(SUBCOMMANDS, first)
  ? [first]
  : ['-V', '--version'].includes(first)
    ? []
    : Object.keys(SUBCOMMANDS);
for (const name of wanted) (await SUBCOMMANDS[name]!()).addTo(program);

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof UpshiftError) say(error.message);
  else if (!(error instanceof CommanderError)) throw error;
  process.exitCode = error instanceof UpshiftError ? BAD_DATA : error.exitCode && BAD_USAGE;
}
