// Builds the library and the command. npm also runs this when it installs from a git address.
import { spawnSync } from 'node:child_process';
import { chmodSync, rmSync } from 'node:fs';
import { bundleCommand } from './build/command.js';

rmSync('dist/lib', { recursive: true, force: true });
// `npm run lint` checks the types.
const tsc = ['node_modules/typescript/bin/tsc', '--project', 'tsconfig.lib.json', '--noCheck'];
process.exitCode = spawnSync(process.execPath, tsc, { stdio: 'inherit' }).status ?? 1;
if (process.exitCode === 0) {
  await bundleCommand('dist/lib/cli');
  chmodSync('dist/lib/cli/main.js', 0o755);
}
