import { expect, it } from 'vitest';
import { folderWith, run } from '../support/files.js';

it.skipIf(process.platform !== 'linux')('starts with no display and no download, and shows an upgrade', async () => {
  const env = { DISPLAY: '', WAYLAND_DISPLAY: '' };
  const { status, stdout, stderr } = await run('node_modules/.bin/tsx', ['scripts/start.ts', folderWith()], { env });
  expect(stderr).toMatch(/The download failed.*\n.*starter set/);
  expect(stdout).toMatch(/without Upshift +http:.*\n +with Upshift +https:[^]*Load unpacked[^]*Load Temporary Add-on/);
  expect(status).toBe(0);
});
