import project from '../../package.json' with { type: 'json' };
import { print } from '../../src/cli/output.js';
import { defaultSites } from '../../src/node/crux.js';
import { defaultSource } from '../../src/node/eff.js';
import { bundleRules } from '../build/rule-bundle.js';
import { OUTPUT, run } from '../run.js';
import { writePackages } from './packages.js';

await run(async () => {
  const [rules, sites] = [defaultSource(), defaultSites()];
  const bundle = await bundleRules(rules, sites);
  for (const file of await writePackages({ rules, sites, bundle }, OUTPUT, project.version)) print(file);
});
