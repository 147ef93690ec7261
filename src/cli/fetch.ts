import { type Command, InvalidArgumentError, Option } from 'commander';
import * as v from 'valibot';
import { Month } from '../core/sites/site-list.js';
import { CRUX, LATEST } from '../node/crux-mirror.js';
import { fetchSites } from '../node/crux.js';
import type { DownloadEvents } from '../node/download.js';
import { fetchRules } from '../node/eff.js';
import { openEngines } from '../node/open-engine.js';
import { loadSites } from '../node/sites.js';
import { print, progress, say, step } from './output.js';
import { showReading } from './rules.js';

function shown(what: string): DownloadEvents {
  return {
    onProgress: (bytes) => progress(`Downloading ${what}: ${(bytes / 1e6).toFixed(1)} MB`),
    onRetry: ({ message }) => say(`${message}; trying again`),
  };
}

/** Also encodes them, so that the next command answers at once. */
export async function getRules(): Promise<string> {
  const path = await fetchRules(shown("EFF's rulesets"));
  await openEngines([path], { onProblem: ({ message }) => say(message), onProgress: showReading });
  return path;
}

export function getSites(month?: string): Promise<string> {
  return fetchSites(month, { ...shown('the site list'), onStep: step });
}

function monthFrom(text: string): string {
  if (text === LATEST || v.is(Month, text)) return text;
  throw new InvalidArgumentError('Expected a month such as 2026-07, or latest.');
}

export function addTo(program: Command): void {
  program
    .command('fetch')
    .description("download EFF's rulesets into the cache folder, and print the file's path")
    .option('--sites', `download the site list of ${CRUX.month} instead`)
    .addOption(
      new Option('--month <YYYY-MM>', 'take another month of the site list, or the newest with `latest`')
        .argParser(monthFrom)
        .implies({ sites: true }),
    )
    .action(async ({ sites, month }: { sites?: boolean; month?: string }) => {
      const path = await (sites ? getSites(month) : getRules());
      print(path);
      const fetched = month && (await loadSites(path)).month;
      if (fetched)
        say(`This is the list of ${fetched}${fetched === CRUX.month ? '' : ', which has no digest to check'}.`);
      say(
        sites
          ? "This list is made from Google's Chrome UX Report, under CC BY 4.0."
          : 'These rulesets are by EFF and the HTTPS Everywhere contributors, under GPL-2.0-or-later.',
      );
    });
}
