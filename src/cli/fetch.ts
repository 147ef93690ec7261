import type { Command } from 'commander';
import { fetchRules } from '../node/eff.js';
import { print, progress, say } from './output.js';

export function showDownload(bytes: number): void {
  progress(`Downloading EFF's rulesets: ${(bytes / 1e6).toFixed(1)} MB`);
}

export function addFetch(program: Command): void {
  program
    .command('fetch')
    .description("download EFF's rulesets into the cache folder, and print the file's path")
    .action(async () => {
      print(await fetchRules(showDownload));
      say('These rulesets are by EFF and the HTTPS Everywhere contributors, under GPL-2.0-or-later.');
    });
}
