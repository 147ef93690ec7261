import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { bundleCommand } from '../../scripts/build/command.js';

export default async function setup({ provide }) {
  const data = process.env.UPSHIFT_TEST_DATA;
  if (data && !existsSync(join(data, 'eff-rules.tar.gz')))
    throw new Error(`UPSHIFT_TEST_DATA: ${data} holds no eff-rules.tar.gz`);
  if (!data)
    console.warn(
      "UPSHIFT_TEST_DATA is not set, so the tests on EFF's corpus, the site list and real channels are skipped.",
    );

  const scratch = mkdtempSync(join(tmpdir(), 'upshift-test-'));
  provide('scratch', scratch);
  // A run inside a test must not rebuild the command under the others' feet.
  if (!process.env.UPSHIFT_TEST_BUILT) await bundleCommand('dist/test/cli');
  return () => rmSync(scratch, { recursive: true, force: true });
}
