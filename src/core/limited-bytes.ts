import { concatBytes } from './bytes.js';
import type { Place } from './errors.js';
import { tooLarge } from './limits.js';

/** Gathers input whose size is not known beforehand, and refuses it as soon as it passes the limit. */
export class LimitedBytes {
  private readonly pieces: Uint8Array[] = [];
  size = 0;

  constructor(
    private readonly what: string,
    private readonly limit: number,
    private readonly place?: Place,
  ) {}

  add(piece: Uint8Array): void {
    this.size += piece.length;
    if (this.size > this.limit) throw tooLarge(this.what, this.limit, this.place);
    this.pieces.push(piece);
  }

  addAll(pieces: Iterable<Uint8Array>): this {
    for (const piece of pieces) this.add(piece);
    return this;
  }

  joined(): Uint8Array {
    return concatBytes(this.pieces);
  }
}
