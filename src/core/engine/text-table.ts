import { bytesOf, concatBytes, wordsOf } from '../bytes.js';
import { ByteWriter } from './byte-writer.js';
import { damaged } from '../container.js';
import { packer, type SymbolTable } from './symbols.js';

/** Coded strings by number: their count, where each starts and the last ends, then the codes. */
export class TextTable {
  readonly length: number;
  private readonly offsets: Int32Array;

  constructor(
    private readonly bytes: Uint8Array,
    private readonly symbols: SymbolTable,
  ) {
    const words = wordsOf(bytes);
    this.length = words[0] ?? -1;
    if (this.length < 0 || this.length + 2 > words.length) throw damaged('a table of texts is cut short');
    this.offsets = words.subarray(1, this.length + 2);
  }

  static write(texts: readonly string[], symbols: readonly string[]): Uint8Array {
    const pack = packer(symbols);
    const head = new Int32Array(texts.length + 2).fill(4 * (texts.length + 2));
    const codes = new ByteWriter();
    head[0] = texts.length;
    texts.forEach((text, i) => {
      codes.append(pack(text));
      head[i + 2]! += codes.length;
    });
    return concatBytes([bytesOf(head), codes.finish()]);
  }

  get(id: number): string {
    return this.symbols.read(this.bytes, Math.max(0, this.offsets[id] ?? 0), this.offsets[id + 1] ?? 0);
  }

  /** As `SymbolTable.skip`, for a string of at most 255 codes. */
  skip(id: number, text: string, position: number): number {
    const start = this.offsets[id] ?? 0;
    return this.symbols.skip(this.bytes, start, Math.min(start + 255, this.offsets[id + 1] ?? 0), text, position);
  }
}
