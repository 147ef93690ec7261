import { HTTP } from '../../engine/url.js';
import { descendants, matchesEmpty, type Node, URL_CHARS } from '../../patterns/tree.js';
import { escapeRe2 } from '../re2.js';

/** A part of a URL that is known only to match a piece of pattern. */
export interface Hole {
  node: Node;
  /** The node for RE2. */
  source: string;
  /** The ruleset whose pattern it came from. */
  by: string;
  mayHoldSlash: boolean;
}

/*
 * A set of URLs: those that start with `text`, or are just that if `ended`. In `text`, private-use
 * characters stand for the holes, in order. `http://⟨\w+⟩.example.org/img/` is a shape with one hole.
 */
export interface Shape {
  text: string;
  holes: readonly Hole[];
  ended: boolean;
}

const FIRST_HOLE = 0xe000;
export const HOLE = /[\ue000-\uf8ff]/;
export const HOLES = new RegExp(HOLE, 'g');

export const prefix = (text: string): Shape => ({ text, holes: [], ended: false });
export const holeMark = (index: number): string => String.fromCharCode(FIRST_HOLE + index);
export const holeIndex = (mark: string): number => mark.charCodeAt(0) - FIRST_HOLE;

export function withHole(shape: Shape, hole: Hole): Shape {
  return { ...shape, text: shape.text + holeMark(shape.holes.length), holes: [...shape.holes, hole] };
}

/** The wider shape that stops where hole number `count` starts. */
export function beforeHole(shape: Shape, count: number): Shape {
  if (shape.holes.length <= count) return shape;
  return {
    text: shape.text.slice(0, shape.text.indexOf(holeMark(count))),
    holes: shape.holes.slice(0, count),
    ended: false,
  };
}

export function makeHole(node: Node, source: string, by: string): Hole {
  const mayHoldSlash = descendants(node).some((inner) =>
    ('chars' in inner ? inner.chars : 'text' in inner ? inner.text : '').includes('/'),
  );
  return { node, source, by, mayHoldSlash };
}

/** Where the path starts in `text`; -1 if the shape does not get that far, or a hole might hold that slash. */
export function pathStart({ text, holes }: Shape): number {
  const slash = text.indexOf('/', HTTP.length);
  return holes.some((hole, i) => hole.mayHoldSlash && text.indexOf(holeMark(i)) < slash) ? -1 : slash;
}

/** Whether each URL of the shape reaches the end of `text` at one place, however its holes are read. */
export function isSettled(shape: Shape): boolean {
  return shape.holes.length === 0 || shape.text.indexOf(holeMark(shape.holes.length - 1)) < pathStart(shape);
}

/** Whether the node is a greedy run of any characters. */
export function isRest(node: Node): boolean {
  return (
    node.kind === 'repeat' &&
    node.greedy &&
    node.max === Infinity &&
    node.body.kind === 'set' &&
    node.body.chars === URL_CHARS
  );
}

/** The same set of URLs without last holes that ask for nothing, or just for some text. */
export function trimmed(shape: Shape): Shape {
  const last = shape.holes.at(-1)?.node;
  if (!last || !shape.text.endsWith(holeMark(shape.holes.length - 1)) || (shape.ended && !isRest(last))) return shape;
  const wider = beforeHole(shape, shape.holes.length - 1);
  if (matchesEmpty(last)) return trimmed(wider);
  return last.kind === 'repeat' && last.body.kind === 'text'
    ? { ...wider, text: wider.text + last.body.text.repeat(last.min) }
    : shape;
}

/** `text` as a regex. `captured` lists the holes that become groups. */
export function regexText(text: string, holes: readonly Hole[], captured: readonly number[] = []): string {
  return escapeRe2(text).replace(HOLES, (mark) => {
    const { source } = holes[holeIndex(mark)]!;
    return captured.includes(holeIndex(mark)) ? `(${source})` : source;
  });
}

/** Equal for shapes that are spelt the same. */
export function shapeKey({ text, holes, ended }: Shape): string {
  return regexText(text, holes) + (ended ? '$' : '');
}

/** Whether `inner` is spelt as `outer` and then, perhaps, more. */
export function extendsShape(inner: Shape, outer: Shape): boolean {
  if (outer.ended && !(inner.ended && inner.text === outer.text)) return false;
  return inner.text.startsWith(outer.text) && outer.holes.every((hole, i) => hole.source === inner.holes[i]!.source);
}

export const endsDiffer = (a: string, b: string): boolean => !a.endsWith(b) && !b.endsWith(a);

export const literalStart = ({ text, holes }: Shape): string =>
  holes.length === 0 ? text : text.slice(0, text.indexOf(holeMark(0)));

/** The literal text after the last hole of `text`. */
export const afterHoles = (text: string): string => text.split(HOLE).at(-1)!;
