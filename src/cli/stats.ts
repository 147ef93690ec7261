import type { Command } from 'commander';
import type { EngineStats } from '../core/engine/engine.js';
import { print, printJson } from './output.js';
import { engineFor, type RulesOptions, withRules } from './rules.js';

const LABELS: Record<keyof EngineStats, string> = {
  rulesets: 'Rulesets',
  activeRulesets: 'On by default',
  targets: 'Targets',
  rules: 'Rules',
  exclusions: 'Exclusions',
  bytes: 'Encoded bytes',
  formatVersion: 'Format version',
};

export function addStats(program: Command): void {
  withRules(program.command('stats').description('count the rulesets, targets and rules'))
    .option('--json', 'print JSON')
    .action(async (options: RulesOptions & { json?: boolean }) => {
      const stats = (await engineFor(options)).stats();
      if (options.json) return printJson(stats);
      for (const [key, label] of Object.entries(LABELS)) {
        print(label.padEnd(15) + stats[key as keyof EngineStats].toLocaleString('en').padStart(11));
      }
    });
}
