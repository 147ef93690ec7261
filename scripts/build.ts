import { progress, say } from '../src/cli/output.js';
import { defaultSites, defaultSource } from '../src/node/defaults.js';
import { buildExtensions } from './build/extension.js';
import { bundleRules } from './build/rule-bundle.js';
import { OUTPUT, run } from './run.js';

await run(async () => {
  const sites = defaultSites();
  say(
    `Building both extensions in ${OUTPUT} with the rules in ${defaultSource()} and ${sites ? `the site list in ${sites}` : 'no site list'}`,
  );
  await buildExtensions(await bundleRules(defaultSource(), sites), OUTPUT);
  progress();
});
