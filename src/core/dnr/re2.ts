import { canBeEmpty, type Node, type NodeOf, parsePattern, URL_CHARS } from '../patterns/tree.js';

export function escapeRe2(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
}

/** The runs of neighbouring characters in a set. */
function rangesOf(chars: string): string[] {
  const ranges: string[] = [];
  for (let start = 0, i = 1; i <= chars.length; i++) {
    if (chars.charCodeAt(i) === chars.charCodeAt(i - 1) + 1) continue;
    ranges.push(chars.slice(start, i));
    start = i;
  }
  return ranges;
}

function renderSet(chars: string): string {
  if (chars.length === 1) return escapeRe2(chars);
  const escape = (char: string): string => char.replace(/[\\^[\]-]/, '\\$&');
  const render = (range: string): string =>
    range.length > 1 ? `${escape(range[0]!)}-${escape(range.at(-1)!)}` : escape(range);
  return `[${rangesOf(chars).map(render).join('')}]`;
}

function renderRepeat({ body, min, max, greedy }: NodeOf<'repeat'>): string | undefined {
  const inner = renderRe2(body);
  // RE2 and JavaScript disagree on rounds that consume nothing, and RE2 counts only so far.
  if (inner === undefined || canBeEmpty(body) || min > 100 || (max > 100 && max !== Infinity)) return undefined;
  const isAtom = body.kind === 'set' || body.kind === 'choice' || (body.kind === 'text' && body.text.length === 1);
  const counts = `{${min},${max === Infinity ? '' : max}}`;
  const count = { '{0,}': '*', '{1,}': '+', '{0,1}': '?' }[counts] ?? counts;
  return `${isAtom ? inner : `(?:${inner})`}${count}${greedy ? '' : '?'}`;
}

/** The node in the syntax that RE2 and JavaScript share, without captures; undefined if RE2 cannot say it. */
export function renderRe2(node: Node): string | undefined {
  const all = (nodes: Node[], separator: string): string | undefined => {
    const parts = nodes.map(renderRe2);
    return parts.includes(undefined) ? undefined : parts.join(separator);
  };
  switch (node.kind) {
    case 'text':
      return /^[!-~]*$/.test(node.text) ? escapeRe2(node.text) : undefined;
    case 'set':
      return node.chars ? renderSet(node.chars) : undefined;
    case 'sequence':
      return all(node.items, '');
    case 'choice': {
      const options = all(node.options, '|');
      return options === undefined ? undefined : `(?:${options})`;
    }
    case 'capture':
      return renderRe2(node.body);
    case 'repeat':
      return renderRepeat(node);
    case 'end':
      return '$';
    default:
      return undefined;
  }
}

/*
 * Chrome gives a regex 2 KB, which holds about 116 RE2 instructions. This count errs on the high
 * side, and a browser test checks it against `isRegexSupported`.
 */
const MAX_INSTRUCTIONS = 108;

function instructions(node: Node): number {
  const sum = (nodes: Node[]): number => nodes.reduce((total, inner) => total + instructions(inner), 0);
  switch (node.kind) {
    case 'text':
      return node.text.length;
    case 'set':
      // A negated set also holds bytes that no URL has.
      return 2 * rangesOf(node.chars).length - 1 + (node.chars.length > URL_CHARS.length / 2 + 30 ? 1 : 0);
    case 'sequence':
      return Math.max(1, sum(node.items));
    case 'choice':
      return sum(node.options) + node.options.length;
    case 'capture':
      return instructions(node.body) + 2;
    case 'repeat': {
      const body = instructions(node.body);
      return node.max === Infinity ? Math.max(1, node.min) * body + 1 : node.max * body + node.max - node.min;
    }
    default:
      return 1;
  }
}

export function fitsChrome(regex: string): boolean {
  const tree = parsePattern(regex);
  // RE2 compares a literal after `^` directly, at no cost.
  const literal = tree.kind === 'sequence' && tree.items[0]?.kind === 'start' ? tree.items[1] : undefined;
  return instructions(tree) - (literal?.kind === 'text' ? literal.text.length : 0) <= MAX_INSTRUCTIONS;
}
