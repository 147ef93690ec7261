#!/usr/bin/env node

import { Command, CommanderError } from 'commander';
import { UpshiftError } from '../core/errors.js';
import { addChannel } from './channel.js';
import { addCheck } from './check.js';
import { addCompile } from './compile.js';
import { addDnr } from './dnr.js';
import { addExplain } from './explain.js';
import { addFetch } from './fetch.js';
import { say } from './output.js';
import { addProbe } from './probe.js';
import { addRewrite } from './rewrite.js';
import { addStats } from './stats.js';
import { VERSION } from '../node/version.js';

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
for (const add of [addRewrite, addExplain, addStats, addCompile, addCheck, addDnr, addFetch, addProbe, addChannel])
  add(program);

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof UpshiftError) say(error.message);
  else if (!(error instanceof CommanderError)) throw error;
  process.exitCode = error instanceof UpshiftError ? BAD_DATA : error.exitCode && BAD_USAGE;
}
