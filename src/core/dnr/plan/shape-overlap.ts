import { ensure, groupBy, RecentMap, unique } from '../../collections.js';
import type { Node } from '../../patterns/tree.js';
import {
  afterHoles,
  endsDiffer,
  extendsShape,
  HOLE,
  holeIndex,
  literalStart,
  pathStart,
  type Shape,
} from './url-shape.js';

/*
 * How two shapes relate as sets of URLs. Most pairs are told apart by their text. For the rest,
 * both are read side by side as automata. "Don't know" is always the safe answer.
 */

/** Read once after a URL's last character. */
const END = '\0';
const MAX_WORK = 4000;

/** A state reads one of `chars`; without them it reads nothing. */
interface State {
  id: number;
  chars?: string;
  next: State[];
  closure?: State[];
}

/** The shape holds, whatever follows. */
const ACCEPT: State = { id: 0, chars: '', next: [] };

class TooLarge extends Error {}

function build(shape: Shape): State {
  let count = 0;
  const state = (next: State[], chars?: string): State => {
    if (++count > MAX_WORK) throw new TooLarge();
    return { id: count, chars, next };
  };
  const add = (node: Node, next: State): State => {
    if (node.kind === 'text') return [...node.text].reduceRight((after, char) => state([after], char), next);
    if (node.kind === 'set') return state([next], node.chars);
    if (node.kind === 'sequence') return node.items.reduceRight((after, item) => add(item, after), next);
    if (node.kind === 'choice') return state(node.options.map((option) => add(option, next)));
    if (node.kind === 'capture') return add(node.body, next);
    // The only assertion that a hole can have is `$`.
    if (node.kind !== 'repeat') return state([next], END);
    let entry = next;
    if (node.max === Infinity) (entry = state([next])).next.push(add(node.body, entry));
    else for (let i = node.min; i < node.max; i++) entry = state([add(node.body, entry), next]);
    for (let i = 0; i < node.min; i++) entry = add(node.body, entry);
    return entry;
  };
  const last = shape.ended ? state([ACCEPT], END) : ACCEPT;
  return [...shape.text].reduceRight(
    (next, char) => (HOLE.test(char) ? add(shape.holes[holeIndex(char)]!.node, next) : state([next], char)),
    last,
  );
}

const automata = new RecentMap<Shape, State>(2000);

function start(shape: Shape): State[] {
  return readers(ensure(automata, shape, build));
}

/** The states that read next. No repeat in a hole can be empty, so this ends. */
function readers(state: State): State[] {
  return (state.closure ??= state.chars === undefined ? [...new Set(state.next.flatMap(readers))] : [state]);
}

const knownKinds = new RecentMap<string, string[]>(2000);

/** Characters that the same states read lead the same way, so one of them stands for all. */
function oneOfEachKind(chars: string, others: State[]): Iterable<string> {
  if (chars.length === 1) return chars;
  const sets = unique(others.map((other) => other.chars!));
  return ensure(knownKinds, [chars, ...sets].join(' '), () => {
    const kinds = groupBy(chars, (char) => sets.map((set) => set.includes(char)).join());
    return [...kinds.values()].map(([first]) => first!);
  });
}

/**
 * Reads every URL of `one`, and follows `other` along. `judge` sees a state of the first beside
 * those of the second: true is a witness, false gives up on that path, undefined reads on.
 */
function findWitness(one: Shape, other: Shape, judge: (state: State, others: State[]) => boolean | undefined): boolean {
  try {
    const seen = new Set<string>();
    const pending = start(one).map((state): [State, State[]] => [state, start(other)]);
    for (let pair = pending.pop(); pair; pair = pending.pop()) {
      const [state, others] = pair;
      const finding = judge(state, others);
      if (finding) return true;
      if (finding === false) continue;
      for (const char of oneOfEachKind(state.chars!, others)) {
        const reading = others.filter(({ chars }) => chars!.includes(char));
        const key = `${state.id} ${reading.map(({ id }) => id).join()}`;
        if (seen.has(key)) continue;
        seen.add(key);
        if (seen.size > MAX_WORK) return true;
        const after = [...new Set(reading.flatMap(({ next }) => readers(next[0]!)))].sort((a, b) => a.id - b.id);
        for (const next of readers(state.next[0]!)) pending.push([next, after]);
      }
    }
    return false;
  } catch (error) {
    if (error instanceof TooLarge) return true;
    throw error;
  }
}

const startsDiffer = (a: string, b: string): boolean => !a.startsWith(b) && !b.startsWith(a);

function differInText(a: Shape, b: Shape): boolean {
  if (startsDiffer(literalStart(a), literalStart(b))) return true;
  if (a.holes.length + b.holes.length === 0)
    return (a.ended && b.text.length > a.text.length) || (b.ended && a.text.length > b.text.length);
  const [pathA, pathB] = [pathStart(a), pathStart(b)];
  if (pathA < 0 || pathB < 0) return false;
  const literalPath = (shape: Shape, path: number): string => shape.text.slice(path).split(HOLE, 1)[0]!;
  return (
    endsDiffer(afterHoles(a.text.slice(0, pathA)), afterHoles(b.text.slice(0, pathB))) ||
    startsDiffer(literalPath(a, pathA), literalPath(b, pathB))
  );
}

/** True only if every URL of `inner` is one of `outer`. */
export function covers(outer: Shape, inner: Shape): boolean {
  if (extendsShape(inner, outer)) return true;
  if (outer.holes.length === 0 || !literalStart(inner).startsWith(literalStart(outer)) || differInText(outer, inner))
    return false;
  return !findWitness(inner, outer, (state, others) =>
    others.includes(ACCEPT) ? false : state === ACCEPT || others.length === 0 || undefined,
  );
}

/** True only if no URL is in both shapes. */
export function areDisjoint(a: Shape, b: Shape): boolean {
  if (differInText(a, b)) return true;
  if (a.holes.length + b.holes.length === 0 || extendsShape(a, b) || extendsShape(b, a)) return false;
  return !findWitness(a, b, (state, others) =>
    others.length === 0 ? false : state === ACCEPT || others.includes(ACCEPT) || undefined,
  );
}
