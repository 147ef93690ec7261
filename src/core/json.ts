import { printParseErrorCode, stripComments, visit } from 'jsonc-parser';
import { UpshiftError } from './errors.js';

/** Runtimes word their errors differently, and some give no position, so the library finds the fault. */
function faultIn(text: string): UpshiftError {
  let comma: number | undefined;
  const value = (): void => (comma = undefined);
  try {
    visit(text, {
      onSeparator: (char, _offset, _length, line) => void (comma = char === ',' ? line : undefined),
      ...{ onObjectProperty: value, onLiteralValue: value, onObjectBegin: value, onArrayBegin: value },
      onError(code, offset, _length, line) {
        if (comma !== undefined && /[,\]}]/.test(text[offset] ?? ''))
          throw new UpshiftError('not valid JSON: a stray comma', { line: comma + 1 });
        const cause = printParseErrorCode(code)
          .replace(/\B[A-Z][a-z]/g, ' $&')
          .toLowerCase();
        throw new UpshiftError(`not valid JSON: ${cause}`, { line: line + 1 });
      },
    });
  } catch (error) {
    if (error instanceof UpshiftError) return error;
    // Only nesting too deep for the stack gets here.
  }
  return new UpshiftError('not valid JSON');
}

/** Parses JSON, which may have comments. An error names the line. */
export function parseJson(text: string): unknown {
  for (const prepare of [String, stripComments]) {
    try {
      return JSON.parse(prepare(text));
    } catch {
      continue;
    }
  }
  throw faultIn(text);
}
