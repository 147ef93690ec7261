import { execFileSync } from 'node:child_process';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

export default function setup({ provide }) {
  const data = process.env.UPSHIFT_TEST_DATA;
  if (data && !existsSync(join(data, 'eff-rules.tar.gz')))
    throw new Error(`UPSHIFT_TEST_DATA: ${data} holds no eff-rules.tar.gz`);
  if (!data)
    console.warn(
      "UPSHIFT_TEST_DATA is not set, so the tests on EFF's corpus, the site list and real channels are skipped.",
    );

  const scratch = mkdtempSync(join(tmpdir(), 'upshift-test-'));
  provide('scratch', scratch);
  // A run inside a test must not rebuild the library under the others' feet.
  if (!process.env.UPSHIFT_TEST_BUILT)
    execFileSync(process.execPath, ['scripts/build-library.js'], { stdio: 'inherit' });
  return () => rmSync(scratch, { recursive: true, force: true });
}
