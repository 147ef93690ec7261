import type { Command } from 'commander';
import { encodeRulesets } from '../core/engine/engine.js';
import { writeAtomically } from '../node/files.js';
import { counted, progress, say } from './output.js';
import { protectInputs } from '../node/outputs.js';
import { sourcesFor, type RulesOptions, withSources } from './rules.js';

export function addTo(program: Command): void {
  withSources(program.command('compile').description('write rules as one encoded file, which loads in milliseconds'))
    .requiredOption('-o, --output <file>', 'the file to write')
    .action(async (sources: string[], options: RulesOptions & { output: string }) => {
      const { rulesets, ledger, paths } = await sourcesFor(sources, options);
      protectInputs([options.output], paths);
      progress('Encoding');
      const bytes = encodeRulesets(rulesets, ledger.withdrawn());
      await writeAtomically(options.output, bytes);
      say(`Wrote ${counted(rulesets.length, 'ruleset')} to ${options.output} (${counted(bytes.length, 'byte')}).`);
    });
}
