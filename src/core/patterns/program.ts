import { canBeEmpty, capturesIn, type Node, type NodeOf } from './tree.js';

/*
 * A pattern as instructions for `machine.ts`. A number from 0 up reads that character. The others
 * are below, each followed by its operands. `(?:ab)?c` becomes `Fork 4, a, b, c`.
 */
export const enum Op {
  /** Four words, with one bit for each ASCII character. */
  Set = -1,
  /** target: goes on, and on failure goes there instead. */
  Fork = -2,
  Jump = -3,
  /** register: takes the position. */
  Mark = -4,
  /** register, value. */
  Store = -5,
  /** counter, min, max, greedy, exit: decides on another round of a repeat. */
  Loop = -6,
  /** counter, min, target: ends a round. The register after the counter holds where it began. */
  Again = -7,
  /** behind, negate, exit. The instructions up to `exit` end with `Match`. */
  Look = -8,
  /** register. */
  Backreference = -9,
  /** negate. */
  Boundary = -10,
  Start = -11,
  End = -12,
  Match = -13,
}

/** In a register: nothing yet. Group `n` starts at register `2n` and ends at the next. */
export const UNSET = -1;
const MAX_COUNT = 2 ** 31 - 1;

export interface Program {
  code: readonly number[];
  registers: number;
}

class Assembler {
  readonly code: number[] = [];
  registers: number;

  constructor(private readonly groups: readonly NodeOf<'capture'>[]) {
    this.registers = 2 * (groups.length + 1);
  }

  /** Inside a lookbehind, the text is read `backwards`. */
  add(node: Node, backwards: boolean): void {
    const { code } = this;
    const inOrder = <T>(items: T[]): T[] => (backwards ? items.toReversed() : items);
    switch (node.kind) {
      case 'text':
        for (const char of inOrder(node.text.split(''))) code.push(char.charCodeAt(0));
        break;
      case 'set': {
        const words = code.push(Op.Set, 0, 0, 0, 0) - 4;
        for (const char of node.chars) code[words + (char.charCodeAt(0) >> 5)]! |= 1 << char.charCodeAt(0);
        break;
      }
      case 'sequence':
        for (const item of inOrder(node.items)) this.add(item, backwards);
        break;
      case 'choice':
        this.choice(node.options, backwards);
        break;
      case 'capture':
        code.push(Op.Mark, 2 * node.index + Number(backwards));
        this.add(node.body, backwards);
        code.push(Op.Mark, 2 * node.index + Number(!backwards));
        break;
      case 'repeat':
        this.repeat(node, backwards);
        break;
      case 'look': {
        const land = this.leap(Op.Look, Number(node.behind), Number(node.negate));
        this.add(node.body, node.behind);
        code.push(Op.Match);
        land();
        break;
      }
      case 'backreference':
        code.push(Op.Backreference, 2 * this.groups.find(({ index, name }) => [index, name].includes(node.ref))!.index);
        break;
      case 'boundary':
        code.push(Op.Boundary, Number(node.negate));
        break;
      default:
        code.push(node.kind === 'start' ? Op.Start : Op.End);
    }
  }

  /** Adds an instruction whose last operand is a target ahead. Call the result on getting there. */
  private leap(...instruction: number[]): () => void {
    const operand = this.code.push(...instruction, 0) - 1;
    return () => void (this.code[operand] = this.code.length);
  }

  private choice(options: readonly Node[], backwards: boolean): void {
    const exits = options.slice(0, -1).map((option) => {
      const next = this.leap(Op.Fork);
      this.add(option, backwards);
      const exit = this.leap(Op.Jump);
      next();
      return exit;
    });
    this.add(options.at(-1)!, backwards);
    for (const land of exits) land();
  }

  private repeat({ body, min, max, greedy }: NodeOf<'repeat'>, backwards: boolean): void {
    const { code } = this;
    const isOptional = min === 0 && max === 1 && !canBeEmpty(body);
    const isRun = min <= 1 && max === Infinity && (body.kind === 'set' || body.kind === 'text');
    // The common repeats need no counter.
    if (greedy && (isOptional || isRun)) {
      if (min === 1) this.add(body, backwards);
      const start = code.length;
      const land = this.leap(Op.Fork);
      this.add(body, backwards);
      if (isRun) code.push(Op.Jump, start);
      return land();
    }
    const counter = (this.registers += 2) - 2;
    const [least, most] = [Math.min(min, MAX_COUNT), Math.min(max, MAX_COUNT)];
    const start = code.push(Op.Store, counter, 0);
    const land = this.leap(Op.Loop, counter, least, most, Number(greedy));
    code.push(Op.Mark, counter + 1);
    for (const { index } of capturesIn(body)) code.push(Op.Store, 2 * index, UNSET, Op.Store, 2 * index + 1, UNSET);
    this.add(body, backwards);
    code.push(Op.Again, counter, least, start);
    land();
  }
}

export function assemble(tree: Node): Program {
  const assembler = new Assembler(capturesIn(tree));
  assembler.add(tree, false);
  assembler.code.push(Op.Match);
  return { code: assembler.code.slice(), registers: assembler.registers };
}
