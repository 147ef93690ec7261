import { statSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { UpshiftError } from '../core/errors.js';

/** The same for every spelling of a file's path, and for every link to it. */
function identityOf(path: string): string | undefined {
  try {
    const { dev, ino } = statSync(path, { bigint: true });
    return `${dev}:${ino}`;
  } catch {
    return undefined;
  }
}

/** Throws if a file that is about to be written or deleted is one that the command reads. */
export function protectInputs(outputs: readonly string[], inputs: readonly string[]): void {
  // Writing makes missing folders, after which `new/../a` is `a`.
  const existing = new Map(
    outputs.flatMap((file) => [[identityOf(file), file] as const, [identityOf(resolve(file)), file] as const]),
  );
  existing.delete(undefined);
  const file = existing.size > 0 && inputs.map((input) => existing.get(identityOf(input))).find(Boolean);
  if (file) throw new UpshiftError('is one of the inputs, and would be overwritten; choose another output', { file });
}

/** Tells the files of an output folder that have one of the command's own names. */
export function ownFilesIn(folder: string, isOwnName: (name: string) => boolean): (path: string) => boolean {
  const identity = identityOf(folder);
  return (path) => identity !== undefined && isOwnName(basename(path)) && identityOf(dirname(path)) === identity;
}
