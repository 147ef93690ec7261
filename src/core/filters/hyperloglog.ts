import { hashText } from './hash.js';

const INDEX_BITS = 14;
const REGISTERS = 1 << INDEX_BITS;
const RANK_SEED = 0x2545f491;

/**
 * Counts distinct texts in 16 KiB, with a standard error of 0.8%. One hash picks a register, which
 * keeps the longest run of leading zeros seen in a second: a run of 10 hints at about 2^10 texts.
 */
export class HyperLogLog {
  readonly registers: Uint8Array;

  /** Starts empty unless `registers` come from another instance. */
  constructor(registers?: Uint8Array) {
    this.registers = registers?.length === REGISTERS ? registers : new Uint8Array(REGISTERS);
  }

  add(text: string): void {
    const index = hashText(text) >>> (32 - INDEX_BITS);
    this.registers[index] = Math.max(this.registers[index]!, Math.clz32(hashText(text, RANK_SEED)) + 1);
  }

  /** Ertl's estimator, which needs no table of corrections for small counts. */
  estimate(): number {
    let empty = 0;
    let sum = 0;
    for (const rank of this.registers) {
      if (rank === 0) empty++;
      else sum += 2 ** -rank;
    }
    if (empty === REGISTERS) return 0;
    let power = empty / REGISTERS;
    let sigma = power;
    for (let weight = 1; power > 0; weight *= 2) sigma += (power *= power) * weight;
    return Math.round(REGISTERS ** 2 / (2 * Math.LN2) / (sum + REGISTERS * sigma));
  }
}
