import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join, sep } from 'node:path';
import { zipSync } from 'fflate';

/** The same bytes for the same files: sorted names, one date, no owner. */
export function zipFolder(folder: string): Uint8Array {
  const paths = readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .map((path) => path.replaceAll(sep, '/'))
    // Chromium writes `_metadata` into a folder that it has loaded, and stores refuse that name.
    .filter((path) => statSync(join(folder, path)).isFile() && !path.startsWith('_metadata/'));
  const files = Object.fromEntries(paths.sort().map((path) => [path, readFileSync(join(folder, path))]));
  // Zip dates are local time, so this is the same in every zone.
  return zipSync(files, { level: 9, mtime: new Date(2020, 0, 1, 12) });
}
