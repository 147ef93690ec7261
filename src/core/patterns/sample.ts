import type { Node } from './tree.js';

/** A text that the pattern may match: by its first choices and fewest repeats, or by its last and one more. */
export function sampleOf(node: Node, isFull: boolean): string {
  switch (node.kind) {
    case 'text':
      return node.text;
    case 'set':
      return (
        [...'x1'].find((char) => node.chars.includes(char)) ?? /[a-z\d]/.exec(node.chars)?.[0] ?? node.chars[0] ?? ''
      );
    case 'sequence':
      return node.items.map((item) => sampleOf(item, isFull)).join('');
    case 'choice':
      return sampleOf(node.options.at(isFull ? -1 : 0)!, isFull);
    case 'repeat': {
      const once = sampleOf(node.body, isFull);
      return once.repeat(Math.min(node.max, Math.max(node.min, Number(isFull)), Math.ceil(1000 / (once.length || 1))));
    }
    case 'capture':
      return sampleOf(node.body, isFull);
    default:
      return '';
  }
}
