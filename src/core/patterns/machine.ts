import { codeAt } from '../chars.js';
import { LIMITS } from '../limits.js';
import { Op, UNSET } from './program.js';

/** A pattern needed more steps on one URL than `LIMITS.matchSteps`. */
export class OutOfSteps extends Error {}

const FAILED = -1;

/** A backtracking matcher with JavaScript's semantics, for one program on one input. */
export class Machine {
  readonly registers: number[] = [];
  /** Pairs: an instruction and a position to go back to, or the complement of a register and its earlier value. */
  private readonly trail: number[] = [];
  /** Whether the outcome might have been another, had the input gone on. */
  sawEnd = false;

  constructor(
    private readonly code: readonly number[],
    registers: number,
    private readonly input: string,
    private stepsLeft: number = LIMITS.matchSteps,
  ) {
    for (let i = 0; i < registers; i++) this.registers.push(UNSET);
  }

  /** Where the match from instruction `at` ends, or -1. `step` is -1 inside a lookbehind. */
  run(at: number, position: number, step: number): number {
    const { code, input, registers, trail } = this;
    const base = trail.length;
    const end = input.length;
    for (;;) {
      if (--this.stepsLeft < 0) throw new OutOfSteps();
      const op = code[at]!;
      if (position === end && (op >= Op.Set || op === Op.End || op === Op.Boundary)) this.sawEnd = true;
      if (op >= Op.Set) {
        const index = step > 0 ? position : position - 1;
        const char = index >= 0 && index < end ? codeAt(input, index) : -1;
        const reads = op >= 0 ? char === op : char >> 7 === 0 && (code[at + 1 + (char >> 5)]! & (1 << char)) !== 0;
        position += step;
        at = !reads ? FAILED : op >= 0 ? at + 1 : at + 5;
      } else if (op === Op.Fork) {
        trail.push(code[at + 1]!, position);
        at += 2;
      } else if (op === Op.Jump) {
        at = code[at + 1]!;
      } else if (op === Op.Match) {
        return position;
      } else if (op === Op.Backreference) {
        const text = this.captured(code[at + 1]!);
        this.sawEnd = true;
        at = (step > 0 ? input.startsWith(text, position) : input.endsWith(text, position)) ? at + 2 : FAILED;
        position += step * text.length;
      } else {
        at = this.inPlace(op, at, position);
      }

      while (at < 0) {
        if (trail.length === base) return FAILED;
        position = trail.pop()!;
        at = trail.pop()!;
        if (at < 0) registers[~at] = position;
      }
    }
  }

  /** Carries out an instruction that reads nothing, and gives the next one. */
  private inPlace(op: Op, at: number, position: number): number {
    const { code, input, registers } = this;
    switch (op) {
      case Op.Mark:
        this.store(code[at + 1]!, position);
        return at + 2;
      case Op.Store:
        this.store(code[at + 1]!, code[at + 2]!);
        return at + 3;
      case Op.Loop: {
        const count = registers[code[at + 1]!]!;
        const [round, exit, greedy] = [at + 6, code[at + 5]!, code[at + 4]!];
        if (count < code[at + 2]!) return round;
        if (count >= code[at + 3]!) return exit;
        this.trail.push(greedy ? exit : round, position);
        return greedy ? round : exit;
      }
      case Op.Again: {
        const counter = code[at + 1]!;
        // An optional round that consumes nothing fails.
        if (position === registers[counter + 1] && registers[counter]! >= code[at + 2]!) return FAILED;
        this.store(counter, registers[counter]! + 1);
        return code[at + 3]!;
      }
      case Op.Look:
        return this.look(at + 4, position, code[at + 1] ? -1 : 1) === !code[at + 2] ? code[at + 3]! : FAILED;
      case Op.Boundary: {
        const isBoundary = /\w/.test(input.charAt(position - 1)) !== /\w/.test(input.charAt(position));
        return isBoundary === !code[at + 1] ? at + 2 : FAILED;
      }
      default:
        return position === (op === Op.Start ? 0 : input.length) ? at + 1 : FAILED;
    }
  }

  /** Nothing backtracks into a lookaround, but what it captured can still be undone. */
  private look(at: number, position: number, step: number): boolean {
    const { trail } = this;
    const base = trail.length;
    if (this.run(at, position, step) === FAILED) return false;
    const added = trail.splice(base);
    for (let i = 0; i < added.length; i += 2) if (added[i]! < 0) trail.push(added[i]!, added[i + 1]!);
    return true;
  }

  private store(register: number, value: number): void {
    this.trail.push(~register, this.registers[register]!);
    this.registers[register] = value;
  }

  private captured(register: number): string {
    const [start, end] = [this.registers[register]!, this.registers[register + 1]!];
    const text = start === UNSET || end === UNSET ? '' : this.input.slice(start, end);
    this.stepsLeft -= text.length;
    return text;
  }
}
