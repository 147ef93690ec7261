import { say } from '../src/cli/output.js';
import { UpshiftError } from '../src/core/errors.js';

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
