import { ensure } from '../collections.js';
import { Labels, STAR_LABEL } from './labels.js';

interface Entry<T> {
  target: string;
  item: T;
  order: number;
}

interface Branch<T> {
  next: Map<number, Branch<T>>;
  entries: Entry<T>[];
}

const newBranch = <T>(): Branch<T> => ({ next: new Map(), entries: [] });

function covers(target: string, host: string): boolean {
  const labels = host.split('.');
  return target.split('.').every((label, i) => (label === '*' ? labels[i] : label === labels[i]));
}

/*
 * Targets in which each `*` is one label, in a tree of their labels' hashes from the right. The host
 * `a.b.org` follows `org` and `*`, then `b` and `*`, and so on, and meets no target that differs from it.
 */
export class ComplexTargets<T> {
  size = 0;
  private readonly root = newBranch<T>();
  private readonly labels = new Labels();
  private added = 0;

  add(target: string, item: T): void {
    this.branchOf(target).entries.push({ target, item, order: this.added++ });
    this.size++;
  }

  remove(target: string, item: T): void {
    const branch = this.branchOf(target);
    this.size -= branch.entries.length;
    branch.entries = branch.entries.filter((entry) => entry.item !== item);
    this.size += branch.entries.length;
  }

  /** The items whose targets match, in the order in which they were added. */
  find(host: Labels): T[] | undefined {
    const met = this.collect(this.root, host.hashes, host.count - 1, undefined);
    if (!met) return undefined;
    const found = met.filter(({ target }) => covers(target, host.host));
    return found.sort((a, b) => a.order - b.order).map(({ item }) => item);
  }

  findHost(host: string): T[] | undefined {
    return this.size === 0 ? undefined : this.find(this.labels.readHost(host));
  }

  private collect(branch: Branch<T>, hashes: Int32Array, at: number, met?: Entry<T>[]): Entry<T>[] | undefined {
    if (at < 0) return branch.entries.length === 0 ? met : branch.entries.concat(met ?? []);
    const named = hashes[at] === STAR_LABEL ? undefined : branch.next.get(hashes[at]! >> 2);
    const starred = branch.next.get(STAR_LABEL >> 2);
    if (named && named !== starred) met = this.collect(named, hashes, at - 1, met);
    return starred ? this.collect(starred, hashes, at - 1, met) : met;
  }

  // A key of 30 bits is a small integer to V8, which needs no allocation.
  private branchOf(target: string): Branch<T> {
    const { hashes, count } = this.labels.readHost(target);
    let branch = this.root;
    for (let i = count - 1; i >= 0; i--) branch = ensure(branch.next, hashes[i]! >> 2, newBranch<T>);
    return branch;
  }
}
