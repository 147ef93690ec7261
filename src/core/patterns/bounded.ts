import { ensure } from '../collections.js';
import { LIMITS } from '../limits.js';
import { type Spans, substitute } from './template.js';
import { capturesIn, isAnchored, type Node, type NodeOf, parsePattern } from './tree.js';

/** A pattern needed more steps on one URL than `LIMITS.matchSteps`. */
export class OutOfSteps extends Error {}

type Result = Spans | undefined;
type Then = (position: number, spans: Spans) => Result;

const MAX_DEPTH = 1000;

/** One attempt to match, with JavaScript's semantics. `step` is -1 inside a lookbehind. */
class Attempt {
  private steps = 0;
  private depth = 0;

  constructor(
    private readonly input: string,
    private readonly groupsIn: (node: Node) => NodeOf<'capture'>[],
    private readonly root: Node,
  ) {}

  match(node: Node, position: number, spans: Spans, step: number, then: Then): Result {
    this.spend(1);
    if (++this.depth > MAX_DEPTH) throw new OutOfSteps();
    const result = this.dispatch(node, position, spans, step, then);
    this.depth--;
    return result;
  }

  private spend(steps: number): void {
    this.steps += steps;
    if (this.steps > LIMITS.matchSteps) throw new OutOfSteps();
  }

  private dispatch(node: Node, position: number, spans: Spans, step: number, then: Then): Result {
    const when = (holds: boolean, length = 0): Result => (holds ? then(position + step * length, spans) : undefined);
    const literal = (text: string): Result =>
      when(step > 0 ? this.input.startsWith(text, position) : this.input.endsWith(text, position), text.length);

    switch (node.kind) {
      case 'text':
        return literal(node.text);
      case 'set':
        return when(this.reads(node.chars, position, step), 1);
      case 'start':
        return when(position === 0);
      case 'end':
        return when(position === this.input.length);
      case 'boundary':
        return when(
          (/\w/.test(this.input.charAt(position - 1)) !== /\w/.test(this.input.charAt(position))) !== node.negate,
        );
      case 'backreference': {
        const group = this.groupsIn(this.root).find(({ index, name }) => node.ref === index || node.ref === name);
        const span = spans[group!.index];
        return literal(span ? this.input.slice(...span) : '');
      }
      case 'sequence': {
        const from = (i: number, at: number, found: Spans): Result => {
          const item = node.items[step > 0 ? i : node.items.length - 1 - i];
          return item ? this.match(item, at, found, step, (next, more) => from(i + 1, next, more)) : then(at, found);
        };
        return from(0, position, spans);
      }
      case 'choice':
        for (const option of node.options) {
          const result = this.match(option, position, spans, step, then);
          if (result) return result;
        }
        return undefined;
      case 'capture':
        return this.match(node.body, position, spans, step, (end, found) => {
          const more = [...found];
          more[node.index] = step > 0 ? [position, end] : [end, position];
          return then(end, more);
        });
      case 'look': {
        const found = this.match(node.body, position, spans, node.behind ? -1 : 1, (_, inner) => inner);
        return node.negate ? when(!found) : found && then(position, found);
      }
      case 'repeat':
        return node.body.kind === 'set'
          ? this.repeatSet(node, node.body.chars, position, step, (end) => then(end, spans))
          : this.repeat(node, 0, position, spans, step, then);
    }
  }

  private reads(chars: string, position: number, step: number): boolean {
    const char = this.input[step > 0 ? position : position - 1];
    return char !== undefined && chars.includes(char);
  }

  // A loop rather than recursion, so that `.*` can cross a long URL.
  private repeatSet(
    node: NodeOf<'repeat'>,
    chars: string,
    position: number,
    step: number,
    then: (end: number) => Result,
  ): Result {
    let most = 0;
    while (most < node.max && this.reads(chars, position + step * most, step)) most++;
    this.spend(most);
    for (let i = 0; i <= most - node.min; i++) {
      const result = then(position + step * (node.greedy ? most - i : node.min + i));
      if (result) return result;
    }
    return undefined;
  }

  private repeat(
    node: NodeOf<'repeat'>,
    count: number,
    position: number,
    spans: Spans,
    step: number,
    then: Then,
  ): Result {
    const again = (): Result => {
      if (count >= node.max) return undefined;
      const cleared = [...spans];
      for (const { index } of this.groupsIn(node)) cleared[index] = undefined;
      return this.match(node.body, position, cleared, step, (end, found) =>
        end === position && count >= node.min ? undefined : this.repeat(node, count + 1, end, found, step, then),
      );
    };
    if (count < node.min) return again();
    return node.greedy ? (again() ?? then(position, spans)) : (then(position, spans) ?? again());
  }
}

/** Stands in for a `RegExp` that could backtrack badly: the same results, or `OutOfSteps`. */
export class BoundedPattern {
  private readonly tree: Node;
  private readonly groups = new Map<Node, NodeOf<'capture'>[]>();

  constructor(source: string) {
    this.tree = parsePattern(source);
  }

  test(input: string): boolean {
    return this.find(input) !== undefined;
  }

  [Symbol.replace](input: string, template: string): string {
    const spans = this.find(input);
    return spans ? substitute(input, spans, this.groupsIn(this.tree), template) : input;
  }

  private readonly groupsIn = (node: Node): NodeOf<'capture'>[] => ensure(this.groups, node, capturesIn);

  private find(input: string): Result {
    const attempt = new Attempt(input, this.groupsIn, this.tree);
    const lastStart = isAnchored(this.tree) ? 0 : input.length;
    for (let start = 0; start <= lastStart; start++) {
      const spans = attempt.match(this.tree, start, [], 1, (end, found) => [[start, end], ...found.slice(1)]);
      if (spans) return spans;
    }
    return undefined;
  }
}
