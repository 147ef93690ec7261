import { readdirSync, readFileSync } from 'node:fs';

/** What a browser's processes use together. Only Linux tells. */

const TICK_MS = 10;

function readOf(pid: number, name: string): string {
  try {
    return readFileSync(`/proc/${pid}/${name}`, 'utf8');
  } catch {
    // It has just ended.
    return '';
  }
}

/** The fields after the program's name, which may hold spaces. */
const statOf = (pid: number): number[] =>
  readOf(pid, 'stat')
    .replace(/^.*\) /s, '')
    .split(' ')
    .map(Number);

function treeOf(root: number): number[] {
  const all = readdirSync('/proc')
    .map(Number)
    .filter(Boolean)
    .map((pid) => [pid, statOf(pid)[1]] as const);
  const tree = [root];
  for (const parent of tree) tree.push(...all.filter(([, of]) => of === parent).map(([pid]) => pid));
  return tree;
}

const sum = (values: number[]): number => values.reduce((total, value) => total + (value || 0), 0);

/** With the time of the processes that have ended. */
export function cpuMs(root: number): number {
  return TICK_MS * sum(treeOf(root).flatMap((pid) => statOf(pid).slice(11, 15)));
}

/** The proportional set size, which counts a shared page once. */
export function memoryBytes(root: number): number {
  return 1024 * sum(treeOf(root).map((pid) => Number(/^Pss: +(\d+)/m.exec(readOf(pid, 'smaps_rollup'))?.[1])));
}
