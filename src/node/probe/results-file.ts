import { closeSync, fstatSync, mkdirSync, openSync, readSync, truncateSync, writeSync } from 'node:fs';
import { dirname } from 'node:path';
import { Caution, type ProblemHandler, UpshiftError } from '../../core/errors.js';
import { isResults, type Result, resultsIn } from '../../core/probe/results.js';
import { fileError, piecesOf } from '../files.js';
import { linesIn, type OnLines, reported } from '../lines.js';

const LINE_START = '{"formatVersion":';
const TAIL_BYTES = 1 << 16;

function isJson(text: string): boolean {
  try {
    return Boolean(JSON.parse(text));
  } catch {
    return false;
  }
}

/** A results file, open for appending. Each line is one write, so a kill can cut only the last. */
export class ResultsFile {
  private readonly descriptor: number;

  constructor(
    private readonly file: string,
    private readonly onProblem: ProblemHandler,
  ) {
    try {
      mkdirSync(dirname(file), { recursive: true });
      this.descriptor = openSync(file, 'a+');
      this.checkEnds();
    } catch (error) {
      throw fileError(error, file);
    }
  }

  earlier(onLines: OnLines): Iterable<Result> {
    return resultsIn(reported(linesIn(piecesOf(this.file)), this.file, onLines), this.file, this.onProblem);
  }

  append(result: Result): void {
    try {
      writeSync(this.descriptor, `${JSON.stringify(result)}\n`);
    } catch (error) {
      throw fileError(error, this.file);
    }
  }

  close(): void {
    closeSync(this.descriptor);
  }

  private read(position: number): Buffer {
    const buffer = Buffer.alloc(TAIL_BYTES);
    return buffer.subarray(0, readSync(this.descriptor, buffer, 0, TAIL_BYTES, position));
  }

  private checkEnds(): void {
    const { file } = this;
    const status = fstatSync(this.descriptor);
    if (!status.isFile()) throw new UpshiftError('is not a regular file', { file });
    const head = this.read(0).toString();
    const isOwn =
      isResults(head) ||
      (!head.includes('\n') && !isJson(head) && LINE_START.startsWith(head.slice(0, LINE_START.length)));
    if (!isOwn && head.trim())
      throw new UpshiftError('holds something other than results in UTF-8; choose another output', { file });
    const tail = this.read(Math.max(0, status.size - TAIL_BYTES));
    const last = tail.subarray(tail.lastIndexOf('\n') + 1);
    if (last.length === 0) return;
    if (isJson(last.toString()) || last[0] !== LINE_START.charCodeAt(0)) return void writeSync(this.descriptor, '\n');
    // By its name: Windows refuses to cut a file through a descriptor that appends.
    truncateSync(file, status.size - last.length);
    this.onProblem(
      new Caution('the last line was cut short, so it is dropped and its host is checked again', { file }),
    );
  }
}
