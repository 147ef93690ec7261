import type { Command } from 'commander';
import { type Place, printable, UpshiftError } from '../core/errors.js';
import { type Finding, linter } from '../core/lint/lint.js';
import type { Ruleset } from '../core/rulesets/ruleset.js';
import { readSources } from '../node/sources.js';
import { counted, print, printJson, progress, say } from './output.js';
import { showReading, showResults } from './rules.js';

type Placed = Finding & Place & { ruleset?: string };

async function check(sources: string[]): Promise<{ rulesets: number; findings: Placed[] }> {
  const findings: Placed[] = [];
  const onProblem = ({ reason, file, line }: UpshiftError): void =>
    void findings.push({ kind: 'invalid', message: reason, file, line });
  let rulesets: Ruleset[] = [];
  for (const source of sources) {
    try {
      rulesets = rulesets.concat(
        (await readSources([source], { onProblem, onProgress: showReading, onResults: showResults })).rulesets,
      );
    } catch (error) {
      if (!(error instanceof UpshiftError)) throw error;
      onProblem(error);
    }
  }
  const lint = linter();
  rulesets.forEach((ruleset, i) => {
    progress(`Checking ruleset ${i + 1} of ${rulesets.length}`);
    for (const finding of lint(ruleset)) findings.push({ ...finding, ...ruleset.place, ruleset: ruleset.name });
  });
  return { rulesets: rulesets.length, findings };
}

function describe({ kind, message, ruleset, ...place }: Placed): string {
  return printable(new UpshiftError(`${ruleset ? `"${ruleset}": ` : ''}${message} [${kind}]`, place).message);
}

export function addTo(program: Command): void {
  program
    .command('check')
    .description('lint rulesets and run their <test> URLs, offline; exits 1 on any finding')
    .argument('<source...>', 'a folder, a file or an archive of rules')
    .option('--json', 'print JSON')
    .action(async (sources: string[], { json }: { json?: boolean }) => {
      const result = await check(sources);
      if (json) printJson(result);
      else for (const finding of result.findings) print(describe(finding));
      say(`${counted(result.findings.length, 'finding')} in ${counted(result.rulesets, 'ruleset')}.`);
      if (result.findings.length > 0) process.exitCode = 1;
    });
}
