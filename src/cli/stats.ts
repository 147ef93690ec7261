import type { Command } from 'commander';
import type { EngineStats } from '../core/sources/rewriter.js';
import { print, printJson } from './output.js';
import { engineFor, type RulesOptions, withRules } from './rules.js';

type Counted = Exclude<keyof EngineStats, 'sites'>;

const LABELS: Record<Counted, string> = {
  rulesets: 'Rulesets',
  activeRulesets: 'On by default',
  targets: 'Targets',
  rules: 'Rules',
  exclusions: 'Exclusions',
  bytes: 'Encoded bytes',
  formatVersion: 'Format version',
};

export function addTo(program: Command): void {
  withRules(program.command('stats').description('count the rulesets, targets and rules'))
    .option('--json', 'print JSON')
    .action(async (options: RulesOptions & { json?: boolean }) => {
      const stats = (await engineFor(options)).stats();
      if (options.json) return printJson(stats);
      const show = (label: string, value: string | number): void =>
        print(label.padEnd(15) + value.toLocaleString('en').padStart(11));
      for (const [key, label] of Object.entries(LABELS)) show(label, stats[key as Counted]);
      if (!stats.sites) return;
      show('Listed sites', stats.sites.hosts);
      show('HTTP sites', stats.sites.httpHosts);
      show('List month', stats.sites.month ?? 'unknown');
      show('List bytes', stats.sites.bytes);
    });
}
