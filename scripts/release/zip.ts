import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join, sep } from 'node:path';
import { zipSync } from 'fflate';

export type Files = [path: string, content: Uint8Array][];

/** A file, or all under a folder, each named by `prefix` and its own path. */
export function filesAt(path: string, prefix = ''): Files {
  if (statSync(path).isFile()) return [[prefix, readFileSync(path)]];
  return readdirSync(path, { recursive: true, encoding: 'utf8' })
    .filter((name) => statSync(join(path, name)).isFile())
    .map((name) => [(prefix && `${prefix}/`) + name.replaceAll(sep, '/'), readFileSync(join(path, name))]);
}

/** The same bytes for the same files: sorted names, one date, no owner. */
export function zipFiles(files: Files): Uint8Array {
  // Zip dates are local time, so this is the same in every zone.
  return zipSync(Object.fromEntries(files.toSorted(([a], [b]) => (a < b ? -1 : 1))), {
    level: 9,
    mtime: new Date(2020, 0, 1, 12),
  });
}

export function extensionFiles(folder: string): Files {
  // Chromium writes `_metadata` into a folder that it has loaded, and stores refuse that name.
  return filesAt(folder).filter(([path]) => !path.startsWith('_metadata/'));
}
