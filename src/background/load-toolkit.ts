export type Toolkit = typeof import('./toolkit/index.js');

/** The parsers and compilers are large, and a start of the background needs none of them. */
export function loadToolkit(): Promise<Toolkit> {
  return import('./toolkit/index.js');
}
