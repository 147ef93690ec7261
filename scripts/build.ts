import { resolve } from 'node:path';
import { say } from '../src/cli/output.js';
import { defaultSource } from '../src/node/eff.js';
import { bundleRules } from './bundle.js';
import { buildExtensions } from './extension.js';
import { run } from './run.js';

// An argument names another folder than `dist`.
const folder = resolve(process.argv[2] ?? 'dist');

await run(async () => {
  say(`Building both extensions in ${folder} with the rules in ${defaultSource()}`);
  await buildExtensions(await bundleRules(defaultSource()), folder);
});
