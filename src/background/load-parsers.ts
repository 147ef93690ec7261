export type Parsers = typeof import('./parsers/index.js');

/** The parsers and compilers are large, and a start of the background needs none of them. */
export function loadParsers(): Promise<Parsers> {
  return import('./parsers/index.js');
}
