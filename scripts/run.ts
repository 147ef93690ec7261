import { resolve } from 'node:path';
import { say } from '../src/cli/output.js';
import { UpshiftError } from '../src/core/errors.js';

/** Where a script builds to: `dist`, or the folder that its argument names. */
export const OUTPUT = resolve(process.argv[2] ?? 'dist');

/** Runs a script's main job. Bad data ends it with a message and no stack trace. */
export async function run(job: () => Promise<unknown>): Promise<void> {
  try {
    await job();
  } catch (error) {
    if (!(error instanceof UpshiftError)) throw error;
    say(error.message);
    process.exitCode = 1;
  }
}
