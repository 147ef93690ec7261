import { readdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import type { Command } from 'commander';
import { type DnrPackage, packageRules } from '../core/dnr/emit/static-files.js';
import type { DnrReport } from '../core/dnr/emit/coverage-report.js';
import { STATIC_LIMITS } from '../core/dnr/rule.js';
import { writeAtomically } from '../node/files.js';
import { numberFrom } from './arguments.js';
import { counted, print, progress, say } from './output.js';
import { rulesetsFor, type RulesOptions, withSources } from './rules.js';

type Options = RulesOptions & { output: string; maxRules: number; maxRegexes: number };

async function write(folder: string, { files, index, report }: DnrPackage): Promise<void> {
  for (const [id, rules] of files) await writeAtomically(join(folder, `${id}.json`), JSON.stringify(rules));
  await writeAtomically(join(folder, 'index.json'), JSON.stringify(index));
  await writeAtomically(join(folder, 'report.json'), `${JSON.stringify(report, null, 2)}\n`);
  // What an earlier run wrote would pass for part of this one.
  for (const name of await readdir(folder)) {
    const id = /^(rules-[\da-f]{2}-\d+)\.json$/.exec(name)?.[1];
    if (id && !files.has(id)) await rm(join(folder, name));
  }
}

function summarise({ hosts, limits, usage }: DnrReport): void {
  print('Hosts and wildcards, with the default settings');
  for (const [step, count] of Object.entries(hosts)) print(`  ${step.padEnd(16)}${String(count).padStart(8)}`);
  print(
    `\n${'Settings'.padEnd(38)}${[`rules/${limits.rules}`, `regexes/${limits.regexes}`, 'on the hook'].map((head) => head.padStart(14)).join('')}`,
  );
  for (const row of usage) {
    const name =
      (['crossSite', 'mixedContent', 'httpsOnly'] as const).filter((key) => row[key]).join(' + ') || 'default';
    const cells = [row.static.rules, row.static.regexes, row.hookedRulesets].map((count) => String(count).padStart(14));
    print(name.padEnd(38) + cells.join(''));
  }
}

export function addDnr(program: Command): void {
  withSources(
    program.command('dnr').description("compile rules for Chrome's declarativeNetRequest, with a coverage report"),
  )
    .requiredOption('-o, --output <folder>', 'the folder to write to')
    .option('--max-rules <count>', 'the budget of rules', numberFrom(20, STATIC_LIMITS.rules), STATIC_LIMITS.rules)
    .option(
      '--max-regexes <count>',
      'the budget of regex rules',
      numberFrom(1, STATIC_LIMITS.regexes),
      STATIC_LIMITS.regexes,
    )
    .action(async (sources: string[], options: Options) => {
      const rulesets = await rulesetsFor(sources, options);
      progress('Compiling');
      const result = packageRules(rulesets, { ...STATIC_LIMITS, rules: options.maxRules, regexes: options.maxRegexes });
      await write(options.output, result);
      summarise(result.report);
      const cut = result.report.hooked.filter(({ reasons }) => reasons.some((reason) => reason.includes('budget')));
      if (cut.length > 0) say(`Over budget: parts of ${counted(cut.length, 'ruleset')} are left to the hook.`);
      say(`${join(options.output, 'report.json')} lists each ruleset on the hook, with the reason.`);
    });
}
