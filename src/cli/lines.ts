import { LIMITS } from '../core/limits.js';
import { decoderFor } from '../core/readers/text.js';

const UTF8_MARK = Buffer.from('\ufeff');

/** A line, or a piece of one that is too long to hold. */
export interface Line {
  /** One character a byte, so that a line which is left alone is echoed exactly. */
  raw: string;
  /** False for all but the last piece of an overlong line. */
  ended: boolean;
}

/** Drops a byte-order mark, and turns UTF-16 into UTF-8. Other bytes stay as they are, so that a line can be echoed. */
async function* asUtf8(input: AsyncIterable<Buffer>): AsyncIterable<Buffer> {
  let decoder: TextDecoder | undefined;
  for await (const chunk of input) {
    const hasMark = !decoder && chunk.subarray(0, UTF8_MARK.length).equals(UTF8_MARK);
    decoder ??= decoderFor(chunk);
    if (decoder.encoding === 'utf-8') yield hasMark ? chunk.subarray(UTF8_MARK.length) : chunk;
    else yield Buffer.from(decoder.decode(chunk, { stream: true }));
  }
}

/** The lines of a stream, a batch for each chunk, in memory that does not grow with the input. */
export async function* lineBatches(input: AsyncIterable<Buffer>): AsyncIterable<Line[]> {
  let rest = '';
  let afterReturn = false;
  let overlong = false;
  for await (const chunk of asUtf8(input)) {
    const text = chunk.toString('latin1', afterReturn && chunk[0] === 0x0a ? 1 : 0);
    afterReturn = chunk.at(-1) === 0x0d;
    const parts = text.split(/\r\n?|\n/);
    parts[0] = rest + parts[0];
    rest = parts.pop()!;
    const lines = parts.map((raw) => ({ raw, ended: true }));
    overlong &&= lines.length === 0;
    if (rest.length > LIMITS.urlLength) {
      lines.push({ raw: rest, ended: false });
      rest = '';
      overlong = true;
    }
    yield lines;
  }
  if (rest || overlong) yield [{ raw: rest, ended: true }];
}
