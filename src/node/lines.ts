import { decoderFor } from '../core/readers/text.js';

const MAX_LINE = 1 << 20;
const PIECE = 1 << 16;

/** The lines of a text of any size, one at a time. */
export function* linesIn(pieces: Iterable<Uint8Array>): Iterable<string> {
  let decoder: TextDecoder | undefined;
  let rest = '';
  for (const piece of pieces) {
    for (let i = 0; i < piece.length; i += PIECE) {
      decoder ??= decoderFor(piece);
      const lines = (rest + decoder.decode(piece.subarray(i, i + PIECE), { stream: true })).split(/\r\n|\n|\r(?!$)/);
      rest = lines.pop()!.slice(0, MAX_LINE);
      yield* lines;
    }
  }
  if (rest) yield rest;
}

export type OnLines = (file: string, count: number) => void;

/** How many lines are read between two reports. It takes a fraction of a second. */
export const LINES_A_REPORT = 20_000;

export function* reported(lines: Iterable<string>, file: string, onLines: OnLines | undefined): Iterable<string> {
  let count = 0;
  for (const line of lines) {
    if (++count % LINES_A_REPORT === 0) onLines?.(file, count);
    yield line;
  }
}
