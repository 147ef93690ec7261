import type { NodeOf } from './tree.js';

export type Span = readonly [start: number, end: number];
/** Where each group matched; index 0 is the whole match. */
export type Spans = readonly (Span | undefined)[];

const REFERENCE = /\$(?:[$&`']|\d\d?|<[^>]*>)/g;

/** Replaces a match in `input` by `template`, as `String.replace` would. */
export function substitute(
  input: string,
  spans: Spans,
  groups: readonly NodeOf<'capture'>[],
  template: string,
): string {
  const [start, end] = spans[0]!;
  const captured = (index: number): string => (spans[index] ? input.slice(...spans[index]) : '');
  const exists = (index: number): boolean => index >= 1 && index <= groups.length;

  const expand = (reference: string): string => {
    const name = reference.slice(1);
    if (name === '$') return '$';
    if (name === '&') return captured(0);
    if (name === '`') return input.slice(0, start);
    if (name === "'") return input.slice(end);
    if (name.startsWith('<')) {
      if (groups.every((group) => group.name === null)) return `$${name.replace(REFERENCE, expand)}`;
      return captured(groups.find((group) => group.name === name.slice(1, -1))?.index ?? -1);
    }
    if (exists(Number(name))) return captured(Number(name));
    return exists(Number(name[0])) ? captured(Number(name[0])) + name.slice(1) : reference;
  };
  return input.slice(0, start) + template.replace(REFERENCE, expand) + input.slice(end);
}
