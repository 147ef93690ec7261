import { ensure, unique } from '../collections.js';
import { selfAndParents } from '../host.js';

/** `example.org`, `*.example.org`, `example.*`, or any other use of `*`. */
export type TargetKind = 'exact' | 'left' | 'right' | 'complex';

export function targetKind(target: string): TargetKind {
  const star = target.indexOf('*');
  if (star < 0) return 'exact';
  if (star !== target.lastIndexOf('*')) return 'complex';
  return star === target.length - 1 ? 'right' : star === 0 ? 'left' : 'complex';
}

/** Matches the hosts of a target in which each `*` is one label. */
export function labelPattern(target: string): RegExp {
  return new RegExp(`^${target.replace(/[^\w*-]/g, '\\$&').replaceAll('*', '[^.]+')}$`);
}

/** The simple targets that cover a host, in the order in which their rulesets are tried. */
export function simpleTargetsFor(host: string): string[] {
  const suffixes = selfAndParents(host).slice(1, -1);
  return [host, `${host.slice(0, host.lastIndexOf('.') + 1)}*`, ...suffixes.map((suffix) => `*.${suffix}`)];
}

/** A host that a target covers, for linting and for questions about a whole target. */
export function sampleHost(target: string): string {
  return target.replaceAll('*', 'x');
}

/** Items by target, for rules that are held as plain values rather than encoded. */
export class TargetMap<T> {
  readonly simple = new Map<string, T[]>();
  private complex: { pattern: RegExp; item: T }[] = [];

  add(targets: readonly string[], item: T): void {
    for (const target of targets) {
      if (targetKind(target) === 'complex') this.complex.push({ pattern: labelPattern(target), item });
      else ensure(this.simple, target, () => []).push(item);
    }
  }

  remove(targets: readonly string[], item: T): void {
    this.complex = this.complex.filter((entry) => entry.item !== item);
    for (const target of targets) {
      const rest = this.simple.get(target)?.filter((other) => other !== item) ?? [];
      if (rest.length > 0) this.simple.set(target, rest);
      else this.simple.delete(target);
    }
  }

  /** The items whose complex targets match `host`, then those of `targets`, each once. */
  find(host: string | undefined, targets: readonly string[]): T[] {
    const found: T[] = [];
    for (const { pattern, item } of this.complex) if (host !== undefined && pattern.test(host)) found.push(item);
    for (const target of targets) for (const item of this.simple.get(target) ?? []) found.push(item);
    return found.length > 1 ? unique(found) : found;
  }
}
