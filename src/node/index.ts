import type { Engine, UpshiftError } from '../core/index.js';
import { writeAtomically } from './files.js';
import { loadEngine } from './sources.js';

export interface ParseOptions {
  /** Is told of each broken ruleset, which is skipped. Throw from it to stop. The default emits a process warning. */
  onProblem?: (problem: UpshiftError) => void;
}

/** Builds an engine from a folder, a file or a `.tar.gz` of rules, or opens an encoded file. */
export function parse(path: string, { onProblem }: ParseOptions = {}): Promise<Engine> {
  return loadEngine(path, { onProblem: onProblem ?? ((problem) => process.emitWarning(problem)) });
}

/** Writes the encoded engine. A reader of `path` sees the old file or the new one, never a part. */
export function encodeToPath(engine: Engine, path: string): Promise<void> {
  return writeAtomically(path, engine.encode());
}
