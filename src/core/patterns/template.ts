/** Where group `n` starts and ends, at `2n` and `2n + 1`; negative if it took no part. Group 0 is the whole match. */
export type Bounds = readonly number[];

const BEFORE = -1;
const AFTER = -2;

/** A replacement in pieces: text, the number of a group, BEFORE or AFTER. */
export type Template = readonly (string | number)[];

/** Reads a replacement as `String.replace` would, for a pattern whose groups have these names. */
export function parseTemplate(text: string, groups: readonly (string | null)[]): Template {
  const exists = (index: number): boolean => index >= 1 && index <= groups.length;
  const resolve = (name: string): Template => {
    if (name === '$') return ['$'];
    if ("&`'".includes(name)) return [name === '&' ? 0 : name === '`' ? BEFORE : AFTER];
    if (name.startsWith('<')) return groups.includes(name.slice(1, -1)) ? [groups.indexOf(name.slice(1, -1)) + 1] : [];
    if (exists(Number(name))) return [Number(name)];
    return exists(Number(name[0])) ? [Number(name[0]), name.slice(1)] : [`$${name}`];
  };
  const reference = groups.some(Boolean) ? /\$([$&`']|\d\d?|<[^>]*>)/ : /\$([$&`']|\d\d?)/;
  return text
    .split(reference)
    .flatMap((piece, i) => (i % 2 ? resolve(piece) : piece))
    .filter((piece) => piece !== '');
}

/** Replaces a match in `input`. */
export function substitute(input: string, bounds: Bounds, template: Template): string {
  let result = input.slice(0, bounds[0]);
  for (const piece of template) {
    if (typeof piece === 'string') result += piece;
    else if (piece < 0) result += piece === BEFORE ? input.slice(0, bounds[0]) : input.slice(bounds[1]);
    else if (bounds[2 * piece]! >= 0) result += input.slice(bounds[2 * piece], bounds[2 * piece + 1]);
  }
  return result + input.slice(bounds[1]);
}
