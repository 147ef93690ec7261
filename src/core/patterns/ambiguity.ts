import { ensure } from '../collections.js';
import { fromStart, type Node, parsePattern } from './tree.js';

/*
 * A backtracking matcher tries every way in which a pattern can read a text. This counts those
 * ways, for all texts at once: `(a+)+b` reads `aaaa` in 8 ways and `aaaaa` in 16, while `(ab+)+c`
 * never reads anything in more than one. A pattern whose count stays small runs in linear time.
 */
const MAX_WAYS = 16;
const MAX_WORK = 300_000;
const MAX_UNROLLED = 4;

/** A state of the pattern's automaton. Without `chars` it consumes nothing. */
interface State {
  id: number;
  chars?: string;
  next: State[];
  /** An assertion: the match may fail here. */
  guard?: boolean;
}

class TooAmbiguous extends Error {}

class Automaton {
  readonly accept: State = { id: 0, next: [] };
  private states = 1;
  private work = 0;

  spend(): void {
    if (++this.work > MAX_WORK) throw new TooAmbiguous();
  }

  state(next: State[], more: Partial<State> = {}): State {
    this.spend();
    return { id: this.states++, next, ...more };
  }

  build(node: Node, next: State): State {
    switch (node.kind) {
      case 'text':
        return [...node.text].reduceRight((after, chars) => this.state([after], { chars }), next);
      case 'set':
        return this.state([next], { chars: node.chars });
      case 'sequence':
        return node.items.reduceRight((after, item) => this.build(item, after), next);
      case 'choice':
        return this.state(node.options.map((option) => this.build(option, next)));
      case 'capture':
        return this.build(node.body, next);
      case 'repeat':
        return this.repeat(node.body, node.min, node.max, next);
      case 'look':
        if (node.behind) throw new TooAmbiguous();
        return this.state([this.build(node.body, this.state([])), next], { guard: true });
      case 'backreference':
        throw new TooAmbiguous();
      default:
        return this.state([next], { guard: true });
    }
  }

  private repeat(body: Node, min: number, max: number, next: State): State {
    let entry = next;
    if (max > MAX_UNROLLED) {
      // A large count stands as a loop, which must not look as if it could end at any time.
      const loop = this.state([], { guard: min > 1 });
      const again = this.build(body, loop);
      loop.next.push(again, next);
      return min === 0 ? loop : again;
    }
    for (let i = max; i > min; i--) entry = this.state([this.build(body, entry), next]);
    for (let i = 0; i < min; i++) entry = this.build(body, entry);
    return entry;
  }

  /** The consuming states that follow, once for each way there, and whether the match is then certain. */
  closure(from: State): { states: State[]; certain: boolean } {
    const result = { states: [] as State[], certain: false };
    const visit = (state: State, guarded: boolean, path: State[]): void => {
      this.spend();
      if (state === this.accept) result.certain ||= !guarded;
      else if (state.chars !== undefined) result.states.push(state);
      // A second visit counts: that is how `(a*)*` gets from one `a` to the next in two ways.
      else if (path.indexOf(state) === path.lastIndexOf(state)) {
        for (const after of state.next) visit(after, guarded || state.guard === true, [...path, state]);
      }
    };
    visit(from, false, []);
    return result;
  }
}

function explore(tree: Node): void {
  const automaton = new Automaton();
  const entry = automaton.build(fromStart(tree), automaton.accept);
  const closures = new Map<State, ReturnType<Automaton['closure']>>();
  const seen = new Set<string>();
  const pending = [new Map([[entry, 1]])];

  for (let ways = pending.pop(); ways; ways = pending.pop()) {
    const byChar = new Map<string, Map<State, number>>();
    for (const [state, count] of ways) {
      const { states, certain } = ensure(closures, state, () => automaton.closure(state));
      for (const reader of states) {
        automaton.spend();
        for (const char of reader.chars!) {
          const after = ensure(byChar, char, () => new Map());
          // The first way to reach a certain match is the last one tried.
          const total = (after.get(reader.next[0]!) ?? 0) + (certain ? 1 : count);
          if (total > MAX_WAYS) throw new TooAmbiguous();
          after.set(reader.next[0]!, total);
        }
      }
    }
    for (const after of byChar.values()) {
      let key = '';
      for (const [state, count] of after) key += `${state.id}:${count},`;
      if (!seen.has(key)) pending.push(after);
      seen.add(key);
    }
  }
}

/** False only if a backtracking matcher is sure to run the pattern in linear time. */
export function canBacktrackBadly(source: string): boolean {
  // Four two-way choices make at most MAX_WAYS ways.
  if (!/[*+{]/.test(source) && (source.match(/(?<!\()\?|\\\(\?|\|/g)?.length ?? 0) <= 4) return false;
  try {
    explore(parsePattern(source));
    return false;
  } catch (error) {
    if (error instanceof TooAmbiguous || error instanceof RangeError) return true;
    throw error;
  }
}
