import { closeSync, existsSync, fstatSync, openSync, readFileSync, readSync, statSync } from 'node:fs';
import { mkdir, stat } from 'node:fs/promises';
import { dirname } from 'node:path';
import { UpshiftError } from '../core/errors.js';
import { LimitedBytes } from '../core/limited-bytes.js';
import { tooLarge } from '../core/limits.js';

const CAUSES: Record<string, string> = {
  ENOENT: 'no such file or folder',
  EACCES: 'permission denied',
  EPERM: 'permission denied',
  EISDIR: 'is a folder, not a file',
  ENOTDIR: 'a part of the path is not a folder',
  EEXIST: 'a file is in the way',
  ENOSPC: 'the disk is full',
  ELOOP: 'is a loop of links',
};

/** A system error as one that names the file and the cause. Other errors pass through. */
export function fileError(error: unknown, file: string): unknown {
  const { code, syscall, message } = error as NodeJS.ErrnoException;
  return code && syscall ? new UpshiftError(CAUSES[code] ?? message, { file }) : error;
}

export function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    // Reading it will name the cause.
    return false;
  }
}

/** A pipe is not looked at, as that would use its start up. */
export function startsWithBytes(file: string, start: Uint8Array): boolean {
  let descriptor: number | undefined;
  try {
    if (!statSync(file).isFile()) return false;
    const head = Buffer.alloc(start.length);
    readSync((descriptor = openSync(file, 'r')), head);
    return head.equals(start);
  } catch {
    return false;
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

/** As a source, `-` is standard input, unless a file has that name. */
export function isStandardInput(path: string): boolean {
  return path === '-' && !existsSync(path);
}

/** Standard input may be set not to wait for its writer. */
function readWaiting(descriptor: number, buffer: Buffer): number {
  for (;;) {
    try {
      return readSync(descriptor, buffer);
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code === 'EOF') return 0;
      if (code !== 'EAGAIN') throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10);
    }
  }
}

function* piecesFrom(descriptor: number): Generator<Uint8Array> {
  const buffer = Buffer.allocUnsafe(1 << 16);
  for (let length; (length = readWaiting(descriptor, buffer)) > 0;) yield Buffer.from(buffer.subarray(0, length));
}

/** The bytes of a file, a pipe or standard input, a piece at a time. */
export function* piecesOf(path: string): Generator<Uint8Array> {
  let descriptor: number | undefined;
  try {
    yield* piecesFrom(isStandardInput(path) ? 0 : (descriptor = openSync(path, 'r')));
  } catch (error) {
    throw fileError(error, path);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

/** A pipe has no size to check beforehand. */
export function gathered(pieces: Iterable<Uint8Array>, maxBytes: number, file: string): Uint8Array {
  return new LimitedBytes('the file', maxBytes, { file }).addAll(pieces).joined();
}

/** Synchronous, because a folder of rules is many thousands of small files. */
export function readLimited(file: string, maxBytes: number): Uint8Array {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(file, 'r');
    const status = fstatSync(descriptor);
    if (!status.isFile()) return gathered(piecesFrom(descriptor), maxBytes, file);
    if (status.size <= maxBytes) return readFileSync(descriptor);
    throw tooLarge('the file', maxBytes, { file });
  } catch (error) {
    throw fileError(error, file);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

/** Readers see the old content or the new, never a part. A link is followed, and missing folders are made. */
export async function writeAtomically(file: string, content: Uint8Array | string): Promise<void> {
  // A device such as /dev/null would be replaced.
  if ((await stat(file).catch(() => undefined))?.isFile() === false)
    throw new UpshiftError('is not a regular file', { file });
  // Most commands write nothing, and loading it takes as long as they do.
  const { default: write } = await import('write-file-atomic');
  try {
    await mkdir(dirname(file), { recursive: true });
    await write(file, typeof content === 'string' ? content : Buffer.from(content));
  } catch (error) {
    throw fileError(error, file);
  }
}
