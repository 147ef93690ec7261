import { codeAt } from '../chars.js';
import { canBacktrackBadly } from './ambiguity.js';
import { Machine, OutOfSteps } from './machine.js';
import { assemble, Op, UNSET } from './program.js';
import type { Bounds } from './template.js';
import { capturesIn, parsePattern } from './tree.js';
import { invalidPattern } from './validate.js';

const STEPS_ON_A_HOST = 1000;

/*
 * A regular expression that cannot stall. It runs on our own machine, which counts its steps.
 * That is also quicker here than `RegExp`: thousands of patterns, each used now and then, are far
 * smaller as instructions than as machine code, and so stay in the processor's cache.
 */
export class Pattern {
  /** The name of each group, or null. */
  readonly groups: readonly (string | null)[];
  private readonly code: readonly number[];
  private readonly registers: number;
  private isRisky: boolean | undefined;

  constructor(private readonly source: string) {
    try {
      const tree = parsePattern(source);
      this.groups = capturesIn(tree).map(({ name }) => name);
      ({ code: this.code, registers: this.registers } = assemble(tree));
    } catch (error) {
      throw invalidPattern('a stored rule', error);
    }
  }

  /** The character that every matching input has at `index`, or 0 if that is not evident. */
  charAt(index: number): number {
    const text = this.code.slice(1, index + 2);
    return this.code[0] === Op.Start && text.every((op) => op >= 0) ? text[index]! : 0;
  }

  /** The first match. Throws `OutOfSteps` only if the pattern can backtrack badly. */
  find(input: string): Bounds | undefined {
    try {
      return this.code[0] === Op.Start && this.code[1]! >= 0 ? this.findAtStart(input) : this.findAnywhere(input);
    } catch (error) {
      if (!(error instanceof OutOfSteps) || (this.isRisky ??= canBacktrackBadly(this.source))) throw error;
      // The input is merely long.
      const indices = new RegExp(this.source, 'd').exec(input)?.indices;
      return indices?.flatMap((span) => span ?? [UNSET, UNSET]);
    }
  }

  /** Running out of steps counts as no match. */
  surelyMatches(input: string): boolean {
    try {
      return this.find(input) !== undefined;
    } catch (error) {
      if (error instanceof OutOfSteps) return false;
      throw error;
    }
  }

  /** What `find` gives for every input that begins with `start`, if that is all the same. */
  findInAllFrom(start: string): Bounds | undefined | 'depends' {
    if (this.code[0] !== Op.Start) return 'depends';
    const machine = new Machine(this.code, this.registers, start, STEPS_ON_A_HOST);
    try {
      const bounds = boundsOf(machine, 0, machine.run(0, 0, 1));
      return machine.sawEnd ? 'depends' : bounds;
    } catch (error) {
      if (error instanceof OutOfSteps) return 'depends';
      throw error;
    }
  }

  /** Most patterns start with `^` and text, and most that fail do so there. */
  private findAtStart(input: string): Bounds | undefined {
    const { code } = this;
    const end = input.length;
    let at = 1;
    for (; code[at]! >= 0; at++) if (at > end || codeAt(input, at - 1) !== code[at]) return undefined;
    if (code[at] === Op.Match) return [0, at - 1];
    const machine = new Machine(code, this.registers, input);
    return boundsOf(machine, 0, machine.run(at, at - 1, 1));
  }

  private findAnywhere(input: string): Bounds | undefined {
    const machine = new Machine(this.code, this.registers, input);
    const lastStart = this.code[0] === Op.Start ? 0 : input.length;
    for (let start = 0; start <= lastStart; start++) {
      const bounds = boundsOf(machine, start, machine.run(0, start, 1));
      if (bounds) return bounds;
    }
    return undefined;
  }
}

function boundsOf({ registers }: Machine, start: number, end: number): Bounds | undefined {
  if (end < 0) return undefined;
  registers[0] = start;
  registers[1] = end;
  return registers;
}
