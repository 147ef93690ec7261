import { join } from 'node:path';
import type { Command } from 'commander';
import { packageRules } from '../core/dnr/compile.js';
import { at } from '../core/errors.js';
import { hostsOf } from '../core/sites/encode.js';
import { defaultSites } from '../node/defaults.js';
import { earlierOutput, writeDnrFolder } from '../node/dnr-folder.js';
import { ownFilesIn } from '../node/outputs.js';
import type { DnrReport } from '../core/dnr/emit/coverage-report.js';
import { STATIC_LIMITS } from '../core/dnr/rule.js';

import { numberFrom } from './arguments.js';
import { refuseBeyondHeap } from './dnr-memory.js';
import { counted, print, progress, say } from './output.js';
import { type RulesOptions, sitesAt, sitesOption, sourcesFor, withSources } from './rules.js';

type Options = RulesOptions & { output: string; maxRules: number; maxRegexes: number };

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

export function addTo(program: Command): void {
  withSources(
    program.command('dnr').description("compile rules for Chrome's declarativeNetRequest, with a coverage report"),
  )
    .requiredOption('-o, --output <folder>', 'the folder to write to')
    .addOption(sitesOption())
    .option('--max-rules <count>', 'the budget of rules', numberFrom(20, STATIC_LIMITS.rules), STATIC_LIMITS.rules)
    .option(
      '--max-regexes <count>',
      'the budget of regex rules',
      numberFrom(1, STATIC_LIMITS.regexes),
      STATIC_LIMITS.regexes,
    )
    .action(async (sources: string[], options: Options) => {
      const earlier = earlierOutput(options.output);
      const { rulesets, ledger, paths } = await sourcesFor(
        sources,
        options,
        ownFilesIn(options.output, (name) => earlier.has(name)),
      );
      refuseBeyondHeap(rulesets);
      const file = options.sites ?? defaultSites(true);
      const sites = await sitesAt(file);
      progress('Compiling');
      const withdrawn = new Set(ledger.withdrawn());
      const listed = sites ? at({ file }, () => hostsOf(sites)).filter((host) => !withdrawn.has(host)) : [];
      const result = packageRules(
        rulesets,
        { ...STATIC_LIMITS, rules: options.maxRules, regexes: options.maxRegexes },
        listed,
      );
      await writeDnrFolder(options.output, result, file ? [...paths, file] : paths);
      if (sites) print(`The site list upgrades ${counted(listed.length, 'host')}, which are not counted below.\n`);
      summarise(result.report);
      const cut = result.report.hooked.filter(({ reasons }) => reasons.some((reason) => reason.includes('budget')));
      if (cut.length > 0) say(`Over budget: parts of ${counted(cut.length, 'ruleset')} are left to the hook.`);
      say(`${join(options.output, 'report.json')} lists each ruleset on the hook, with the reason.`);
    });
}
