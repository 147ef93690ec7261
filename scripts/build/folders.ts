import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { UpshiftError } from '../../src/core/errors.js';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

/** A build empties its folder, so that must not be one of the user's. */
export function refuseForeignFolder(outDir: string): void {
  if (!existsSync(outDir) || readdirSync(outDir).length === 0 || existsSync(join(outDir, 'icons/excluded-16.png')))
    return;
  throw new UpshiftError('holds files that Upshift did not write; move it, or choose another folder', { file: outDir });
}
