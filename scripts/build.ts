import { say } from '../src/cli/output.js';
import { defaultSource } from '../src/node/eff.js';
import { bundleRules } from './bundle.js';
import { buildExtensions } from './extension.js';
import { OUTPUT, run } from './run.js';

await run(async () => {
  say(`Building both extensions in ${OUTPUT} with the rules in ${defaultSource()}`);
  await buildExtensions(await bundleRules(defaultSource()), OUTPUT);
});
