import { type AST, RegExpParser } from '@eslint-community/regexpp';
import { ensure } from '../collections.js';

/** A pattern's syntax tree, reduced to what matters on a canonical URL. */
export type Node =
  | { kind: 'text'; text: string }
  | { kind: 'set'; chars: string }
  | { kind: 'sequence'; items: Node[] }
  | { kind: 'choice'; options: Node[] }
  | { kind: 'repeat'; body: Node; min: number; max: number; greedy: boolean }
  | { kind: 'capture'; body: Node; index: number; name: string | null }
  | { kind: 'look'; body: Node; behind: boolean; negate: boolean }
  | { kind: 'boundary'; negate: boolean }
  | { kind: 'backreference'; ref: number | string }
  | { kind: 'start' }
  | { kind: 'end' };

export type NodeOf<K extends Node['kind']> = Extract<Node, { kind: K }>;

/** Every character that a canonical `http:` URL can hold, in order. A set lists its members among these. */
export const URL_CHARS = String.fromCharCode(...Array.from({ length: 94 }, (_, i) => 0x21 + i));

// Later syntax (inline flags) would mean different things in the runtimes that we support.
const parser = new RegExpParser({ ecmaVersion: 2024 });
const knownSets = new Map<string, string>();

function membersOf(raw: string): string {
  return URL_CHARS.match(new RegExp(raw, 'g'))?.join('') ?? '';
}

/** Throws a `SyntaxError` on an invalid pattern. */
export function parsePattern(source: string): Node {
  let captures = 0;

  function choice(alternatives: AST.Alternative[]): Node {
    const options = alternatives.map(sequence);
    return options.length === 1 ? options[0]! : { kind: 'choice', options };
  }

  function sequence({ elements }: AST.Alternative): Node {
    const items: Node[] = [];
    for (const node of elements.map(element)) {
      const last = items.at(-1);
      if (node.kind === 'text' && last?.kind === 'text') last.text += node.text;
      else items.push(node);
    }
    return items.length === 1 ? items[0]! : { kind: 'sequence', items };
  }

  function element(node: AST.Element): Node {
    switch (node.type) {
      case 'Character':
        return { kind: 'text', text: String.fromCharCode(node.value) };
      case 'Group':
        return choice(node.alternatives);
      case 'CapturingGroup':
        return { kind: 'capture', index: ++captures, name: node.name, body: choice(node.alternatives) };
      case 'Quantifier':
        return { kind: 'repeat', body: element(node.element), min: node.min, max: node.max, greedy: node.greedy };
      case 'Backreference':
        return { kind: 'backreference', ref: node.ref };
      case 'Assertion':
        if (node.kind === 'word') return { kind: 'boundary', negate: node.negate };
        if (!('alternatives' in node)) return { kind: node.kind };
        return {
          kind: 'look',
          behind: node.kind === 'lookbehind',
          negate: node.negate,
          body: choice(node.alternatives),
        };
      default:
        return { kind: 'set', chars: ensure(knownSets, node.raw, membersOf) };
    }
  }

  return choice(parser.parsePattern(source, 0, source.length, { unicode: false }).alternatives);
}

/** A node and everything below it, in source order. */
export function descendants(node: Node, found: Node[] = []): Node[] {
  found.push(node);
  const children = 'items' in node ? node.items : 'options' in node ? node.options : 'body' in node ? [node.body] : [];
  for (const child of children) descendants(child, found);
  return found;
}

export function capturesIn(node: Node): NodeOf<'capture'>[] {
  return descendants(node).filter((inner) => inner.kind === 'capture');
}

/** Whether every match begins at the start of the URL. */
export function isAnchored(node: Node): boolean {
  if (node.kind === 'sequence') return node.items.length > 0 && isAnchored(node.items[0]!);
  if (node.kind === 'choice') return node.options.every(isAnchored);
  return node.kind === 'capture' ? isAnchored(node.body) : node.kind === 'start';
}

/** Whether the node matches without consuming anything, wherever it stands. */
export function matchesEmpty(node: Node): boolean {
  if (node.kind === 'sequence') return node.items.every(matchesEmpty);
  if (node.kind === 'choice') return node.options.some(matchesEmpty);
  if (node.kind === 'repeat') return node.min === 0 || matchesEmpty(node.body);
  return node.kind === 'capture' && matchesEmpty(node.body);
}

/** Whether the node might match without consuming anything. */
export function canBeEmpty(node: Node): boolean {
  if (node.kind === 'sequence') return node.items.every(canBeEmpty);
  if (node.kind === 'choice') return node.options.some(canBeEmpty);
  if (node.kind === 'repeat' || node.kind === 'capture') return matchesEmpty(node) || canBeEmpty(node.body);
  return node.kind !== 'text' && node.kind !== 'set';
}

/** The tree as a match from the text's start: one that may begin anywhere first skips what comes before it. */
export function fromStart(tree: Node): Node {
  if (isAnchored(tree)) return tree;
  const skip: Node = { kind: 'repeat', body: { kind: 'set', chars: URL_CHARS }, min: 0, max: Infinity, greedy: false };
  return { kind: 'sequence', items: [skip, tree] };
}
