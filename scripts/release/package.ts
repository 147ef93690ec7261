import { existsSync } from 'node:fs';
import project from '../../package.json' with { type: 'json' };
import { print } from '../../src/cli/output.js';
import { defaultSites } from '../../src/node/crux.js';
import { defaultSource } from '../../src/node/eff.js';
import { extensionVersion } from '../build/manifests.js';
import { bundleRules } from '../build/rule-bundle.js';
import { OUTPUT, run } from '../run.js';
import { writeHostedPackages } from './hosted-packages.js';
import { writePackages } from './packages.js';
import { hostingFromEnvironment } from './self-hosting.js';

await run(async () => {
  const [rules, sites] = [defaultSource(), defaultSites()];
  const hosting = hostingFromEnvironment([rules, sites].filter((path) => path && existsSync(path)));
  const bundle = await bundleRules(rules, sites);
  for (const file of await writePackages({ rules, sites, bundle }, OUTPUT, project.version)) print(file);
  for (const file of await writeHostedPackages(hosting, OUTPUT, extensionVersion(bundle.info))) print(file);
});
