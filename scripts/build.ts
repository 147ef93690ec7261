import { say } from '../src/cli/output.js';
import { defaultSource } from '../src/node/eff.js';
import { bundleRules } from './build/rule-bundle.js';
import { buildExtensions } from './build/extension.js';
import { OUTPUT, run } from './run.js';

await run(async () => {
  say(`Building both extensions in ${OUTPUT} with the rules in ${defaultSource()}`);
  await buildExtensions(await bundleRules(defaultSource()), OUTPUT);
});
