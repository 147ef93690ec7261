import { closeSync, openSync, readSync, statSync } from 'node:fs';
import { isResults } from '../core/probe/results.js';
import { fileError } from './files.js';

const MAX_LINE = 1 << 20;

function* textsOf(file: string, pieceBytes: number): Iterable<string> {
  const buffer = Buffer.allocUnsafe(pieceBytes);
  let descriptor: number | undefined;
  let decoder: TextDecoder | undefined;
  try {
    descriptor = openSync(file, 'r');
    for (let length = readSync(descriptor, buffer); length > 0; length = readSync(descriptor, buffer)) {
      // PowerShell writes UTF-16 when it joins files.
      decoder ??= new TextDecoder(
        buffer[0] === 0xff || buffer[1] === 0
          ? 'utf-16le'
          : buffer[0] === 0xfe || buffer[0] === 0
            ? 'utf-16be'
            : 'utf-8',
      );
      yield decoder.decode(buffer.subarray(0, length), { stream: true });
    }
  } catch (error) {
    throw fileError(error, file);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

/** The lines of a file of any size, one at a time. */
export function* linesOf(file: string): Iterable<string> {
  let rest = '';
  for (const text of textsOf(file, 1 << 16)) {
    const lines = (rest + text).split(/\r\n|\n|\r(?!$)/);
    rest = lines.pop()!.slice(0, MAX_LINE);
    yield* lines;
  }
  if (rest) yield rest;
}

/** A pipe is never one: looking at its start would use that up. */
export function isResultsFile(file: string): boolean {
  try {
    if (statSync(file).isFile()) for (const start of textsOf(file, 4000)) return isResults(start);
  } catch {
    // Reading it will name the cause.
  }
  return false;
}
