import { LIMITS } from '../core/limits.js';

/** A line, or a piece of one that is too long to hold. */
export interface Line {
  /** One character a byte, so that a line which is left alone is echoed exactly. */
  raw: string;
  /** False for all but the last piece of an overlong line. */
  ended: boolean;
}

/** Drops a byte-order mark, and turns the UTF-16 that PowerShell writes into UTF-8. */
async function* asUtf8(input: AsyncIterable<Buffer>): AsyncIterable<Buffer> {
  let convert: ((chunk: Buffer) => Buffer) | undefined;
  for await (let chunk of input) {
    if (!convert) {
      const mark = chunk.toString('hex', 0, 3);
      const encoding = /^(?:fffe|..00)/.test(mark) ? 'utf-16le' : /^(?:feff|00)/.test(mark) ? 'utf-16be' : undefined;
      const decoder = encoding && new TextDecoder(encoding);
      convert = (bytes) => (decoder ? Buffer.from(decoder.decode(bytes, { stream: true })) : bytes);
      if (mark === 'efbbbf') chunk = chunk.subarray(3);
    }
    yield convert(chunk);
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
