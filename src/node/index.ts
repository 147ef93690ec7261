import type { Engine, UpshiftError } from '../core/index.js';
import { Rewriter } from '../core/sources/rewriter.js';
import { writeAtomically } from './files.js';
import { loadSites } from './sites.js';
import { loadEngine } from './sources.js';

export interface ParseOptions {
  /** Is told of each broken ruleset, which is skipped. Throw from it to stop. The default emits a process warning. */
  onProblem?: (problem: UpshiftError) => void;
  /** A site list, which then outranks the rules: a folder of the Chrome UX Report's files, or an encoded list. */
  sites?: string;
}

/** Builds an engine from a folder, a file or an archive of rules, or opens an encoded file. */
export async function parse(path: string, { onProblem, sites }: ParseOptions = {}): Promise<Engine> {
  const list = sites === undefined ? undefined : await loadSites(sites);
  const rules = await loadEngine(path, { onProblem: onProblem ?? ((problem) => process.emitWarning(problem)) });
  return new Rewriter([rules], list);
}

/** Writes the encoded engine. A reader of `path` sees the old file or the new one, never a part. */
export function encodeToPath(engine: Engine, path: string): Promise<void> {
  return writeAtomically(path, engine.encode());
}
