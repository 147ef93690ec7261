import { CONTROL, printable, unicodeEscape } from '../core/errors.js';

const REDRAW_MS = 100;
let drawn = 0;

function clearProgress(): void {
  if (drawn) process.stderr.write('\r\x1b[K');
  drawn = 0;
}

/** A message for the person, on standard error. */
export function say(message: string): void {
  clearProgress();
  process.stderr.write(`${printable(message)}\n`);
}

/** A result, on standard output. */
export function print(text: string): void {
  clearProgress();
  process.stdout.write(`${text}\n`);
}

export function printJson(value: unknown): void {
  print(JSON.stringify(value, null, 2).replace(CONTROL, (char) => (char === '\n' ? char : unicodeEscape(char))));
}

/** Shows one line of progress, on a terminal only. Without `text`, takes it away. */
export function progress(text?: string, { force } = { force: false }): void {
  if (text === undefined) return clearProgress();
  if (!process.stderr.isTTY || (!force && Date.now() - drawn < REDRAW_MS)) return;
  process.stderr.write(`\r\x1b[K${text}`);
  drawn = Date.now();
}

/** Names a long step that cannot report how far it is. */
export function step(text: string): void {
  progress(text, { force: true });
}

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;
}
