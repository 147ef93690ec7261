/** A module of the built library, as users get it. The benchmarks are type-checked before it exists. */
export function built<T>(path: string): Promise<T> {
  return import(`../dist/lib/${path}.js`) as Promise<T>;
}
