import type { Engine, Level, UpshiftError } from '../core/index.js';
import { Rewriter } from '../core/sources/rewriter.js';
import { defaultLevel, defaultSites, defaultSource } from './defaults.js';
import { writeAtomically } from './files.js';
import { openEngines, openSites } from './open-engine.js';

export interface ParseOptions {
  /** Is told of each broken ruleset, which is skipped. Throw from it to stop. The default emits a process warning. */
  onProblem?: (problem: UpshiftError) => void;
  /** A site list, which then outranks the rules: a folder of the Chrome UX Report's files, or an encoded list. */
  sites?: string;
  /** With it, the engine gives the extension's answer for a page load at that level. */
  level?: Level;
}

/** Builds an engine from a folder, a file or an archive of rules, or opens an encoded file. Without a path, it takes what the command would. */
export async function parse(path?: string, { onProblem, sites, level }: ParseOptions = {}): Promise<Engine> {
  const sitesPath = sites ?? (path === undefined ? defaultSites() : undefined);
  const list = sitesPath === undefined ? undefined : await openSites(sitesPath);
  const rules = await openEngines([path ?? defaultSource()], {
    onProblem: onProblem ?? ((problem) => process.emitWarning(problem)),
  });
  return new Rewriter(rules, list, level ?? defaultLevel(path !== undefined));
}

/** Writes the encoded engine. A reader of `path` sees the old file or the new one, never a part. */
export function encodeToPath(engine: Engine, path: string): Promise<void> {
  return writeAtomically(path, engine.encode());
}
