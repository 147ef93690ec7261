import { existsSync } from 'node:fs';
import project from '../../package.json' with { type: 'json' };
import { print, say } from '../../src/cli/output.js';
import { UpshiftError } from '../../src/core/errors.js';
import { defaultSites, defaultSource, STARTER_RULES } from '../../src/node/defaults.js';
import { extensionVersion } from '../build/manifests.js';
import { bundleRules } from '../build/rule-bundle.js';
import { OUTPUT, run } from '../run.js';
import { writeHostedPackages } from './hosted-packages.js';
import { writePackages } from './packages.js';
import { hostingFromEnvironment } from './self-hosting.js';

/** A package is for other people, so it lacks data only if its rules were named. */
function refuseMissingData(rules: string, sites: string | undefined): void {
  const fetch = 'node dist/lib/cli/main.js fetch';
  if (process.env.UPSHIFT_RULES) {
    if (!sites) say('These packages have no site list, as UPSHIFT_RULES is set and UPSHIFT_SITES is not.');
  } else if (rules === STARTER_RULES) {
    throw new UpshiftError(
      `EFF's rules are not in the cache; run \`${fetch}\`, or set UPSHIFT_RULES=rules for the starter set`,
    );
  } else if (!sites) {
    throw new UpshiftError(`the site list is not in the cache; run \`${fetch} --sites\`, or set UPSHIFT_SITES`);
  }
}

await run(async () => {
  const [rules, sites] = [defaultSource(), defaultSites()];
  const hosting = hostingFromEnvironment([rules, sites].filter((path) => path && existsSync(path)));
  refuseMissingData(rules, sites);
  const bundle = await bundleRules(rules, sites);
  for (const file of await writePackages({ rules, sites, bundle }, OUTPUT, project.version)) print(file);
  for (const file of await writeHostedPackages(hosting, OUTPUT, extensionVersion(bundle.info))) print(file);
});
