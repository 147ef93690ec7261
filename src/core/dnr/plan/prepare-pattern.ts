import {
  capturesIn,
  fromStart,
  isAnchored,
  matchesEmpty,
  type Node,
  type NodeOf,
  parsePattern,
} from '../../patterns/tree.js';

/** A pattern in the form that the specialiser reads. */
export interface Prepared {
  tree: Node;
  groups: NodeOf<'capture'>[];
  anchored: boolean;
}

const EMPTY: Node = { kind: 'sequence', items: [] };

/** The shortest form that matches at the same places: for a yes or no, `a+b*` is just `a`. */
export function asQuestion(node: Node): Node {
  if (matchesEmpty(node)) return EMPTY;
  if (node.kind === 'capture' || (node.kind === 'repeat' && node.min === 1)) return asQuestion(node.body);
  if (node.kind === 'choice') return { kind: 'choice', options: node.options.map(asQuestion) };
  if (node.kind !== 'sequence') return node;
  const last = node.items.findLastIndex((item) => !matchesEmpty(item));
  return { kind: 'sequence', items: [...node.items.slice(0, last), asQuestion(node.items[last]!)] };
}

/** `question` is for exclusions and scopes, where only a yes or no is wanted. */
export function prepare(source: string, question: boolean): Prepared {
  const parsed = parsePattern(source);
  const tree = fromStart(parsed);
  return { tree: question ? asQuestion(tree) : tree, groups: capturesIn(parsed), anchored: isAnchored(parsed) };
}
