import { unique } from '../collections.js';
import { ComplexTargets } from './complex-targets.js';
import { quote, UpshiftError } from '../errors.js';
import { selfAndParents } from '../host.js';

/** `example.org`, `*.example.org`, `example.*`, or any other use of `*`. */
export type TargetKind = 'exact' | 'left' | 'right' | 'complex';

export function targetKind(target: string): TargetKind {
  const star = target.indexOf('*');
  if (star < 0) return 'exact';
  if (star !== target.lastIndexOf('*')) return 'complex';
  return star === target.length - 1 ? 'right' : star === 0 ? 'left' : 'complex';
}

export function refuseDeadTarget(target: string): void {
  if (target.startsWith('*.') && !/[.*]/.test(target.slice(2)))
    throw new UpshiftError(`the target ${quote(target)} never matches: a leading * needs two labels after it`);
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
  readonly complex = new ComplexTargets<T>();

  add(targets: readonly string[], item: T): void {
    // A list of a million hosts shares this one array.
    const alone = [item];
    for (const target of targets) {
      if (targetKind(target) === 'complex') this.complex.add(target, item);
      else this.simple.set(target, this.simple.get(target)?.concat(alone) ?? alone);
    }
  }

  remove(targets: readonly string[], item: T): void {
    for (const target of targets) {
      if (targetKind(target) === 'complex') this.complex.remove(target, item);
      const rest = this.simple.get(target)?.filter((other) => other !== item) ?? [];
      if (rest.length > 0) this.simple.set(target, rest);
      else this.simple.delete(target);
    }
  }

  /** The items whose complex targets match `host`, then those of `targets`, each once. */
  find(host: string | undefined, targets: readonly string[]): T[] {
    const found = (host !== undefined && this.complex.findHost(host)) || [];
    for (const target of targets) for (const item of this.simple.get(target) ?? []) found.push(item);
    return found.length > 1 ? unique(found) : found;
  }
}
