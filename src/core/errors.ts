/** Where in its input a problem lies. */
export interface Place {
  file?: string | undefined;
  line?: number | undefined;
}

/** Bad input. The message reads `file:line: cause` and is fit to show to a user. */
export class UpshiftError extends Error {
  override name = 'UpshiftError';
  /** The cause alone, without the place. */
  readonly reason: string;
  readonly file: string | undefined;
  readonly line: number | undefined;

  constructor(reason: string, { file, line }: Place = {}) {
    const lineText = line === undefined ? '' : file === undefined ? `line ${line}` : `:${line}`;
    const place = (file ?? '') + lineText;
    super(place ? `${place}: ${reason}` : reason);
    this.reason = reason;
    this.file = file;
    this.line = line;
  }
}

/** A doubt about input that is read all the same. */
export class Caution extends UpshiftError {}

function placed(error: unknown, place: Place): unknown {
  if (!(error instanceof UpshiftError)) return error;
  return new UpshiftError(error.reason, { file: error.file ?? place.file, line: error.line ?? place.line });
}

/** Runs `work` and gives any `UpshiftError` of it the parts of `place` that it lacks. */
export function at<T>(place: Place, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw placed(error, place);
  }
}

export async function atAsync<T>(place: Place, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    throw placed(error, place);
  }
}

export type ProblemHandler = (problem: UpshiftError) => void;

/** Runs `work`; bad input goes to `onProblem` instead of being thrown. */
export function reporting<T>(onProblem: ProblemHandler, work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof UpshiftError)) throw error;
    onProblem(error);
    return undefined;
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** A terminal obeys these: they move its cursor, or turn the direction of the text round. */
export const CONTROL = /[\p{Cc}\p{Bidi_Control}\u2028\u2029]/gu;

export const unicodeEscape = (char: string): string => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`;

/** Makes untrusted text safe to print. */
export function printable(text: string): string {
  return text.replace(CONTROL, (char) => unicodeEscape(char).replace('u00', 'x'));
}

/** Untrusted text for use in a message: quoted, short and on one line. */
export function quote(text: string): string {
  return `"${printable(text.length > 80 ? `${text.slice(0, 77)}...` : text)}"`;
}
