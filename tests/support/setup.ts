import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { build } from 'vite';

/** Tests start the command hundreds of times, and a bundle starts twice as fast. The tests of installs run it as it is shipped. */
function bundleCommand() {
  const options = {
    ssr: 'src/cli/main.ts',
    outDir: 'dist/test/cli',
    rolldownOptions: { output: { chunkFileNames: '[name]-[hash].js' } },
  };
  return build({ configFile: false, publicDir: false, logLevel: 'error', ssr: { noExternal: true }, build: options });
}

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
  if (!process.env.UPSHIFT_TEST_BUILT) await bundleCommand();
  return () => rmSync(scratch, { recursive: true, force: true });
}
