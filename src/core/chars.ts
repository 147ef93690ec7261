const { charCodeAt } = String.prototype;

/**
 * `text.charCodeAt(index)` for hot loops. V8 has many kinds of string, and a call site that has met
 * more than four looks the method up anew for each character, which doubles the time of a lookup.
 */
export function codeAt(text: string, index: number): number {
  return charCodeAt.call(text, index);
}
