import type { DnrTransform } from '../rule.js';
import { areDisjoint, covers } from './shape-overlap.js';
import { beforeHole, extendsShape, isSettled, type Shape, trimmed } from './url-shape.js';

/** A rewrite that changes more than the scheme. */
export type Redirect = { by: string; crossSite: boolean } & (
  | { kind: 'transform'; to: DnrTransform }
  | { kind: 'fixed'; to: string }
  /** Replaces the text of `from` by `to`, in which its holes may occur. */
  | { kind: 'substitute'; from: Shape; to: string }
);

export type Action = { kind: 'leave' } | { kind: 'upgrade' } | { kind: 'hook'; by: string; reason: string } | Redirect;

export interface Entry {
  shape: Shape;
  action: Action;
}

/** An ordered list in which the first entry that holds a URL says what becomes of it. */
export type Plan = readonly Entry[];

export const LEAVE: Action = { kind: 'leave' };
export const UPGRADE: Action = { kind: 'upgrade' };

export function hook(by: string, reason: string): Action {
  return { kind: 'hook', by, reason };
}

export function entry(shape: Shape, action: Action): Entry {
  return { shape: action.kind === 'substitute' ? shape : trimmed(shape), action };
}

function sameAction(a: Action, b: Action): boolean {
  if (a.kind !== b.kind) return false;
  if (!('to' in a && 'to' in b)) return true;
  if (
    a.kind === 'substitute' &&
    b.kind === 'substitute' &&
    !(extendsShape(a.from, b.from) && extendsShape(b.from, a.from) && isSettled(a.from))
  )
    return false;
  return a.crossSite === b.crossSite && JSON.stringify(a.to) === JSON.stringify(b.to);
}

/** Whether the order of two entries matters. */
export function conflict(a: Entry, b: Entry): boolean {
  return !sameAction(a.action, b.action) && !areDisjoint(a.shape, b.shape);
}

/** The same decisions in fewer entries: none that is never reached, none that only repeats what follows it. */
export function simplify(plan: Plan): Plan {
  if (plan.length < 2) return plan;
  const reached: Entry[] = [];
  for (const next of plan) if (!reached.some((earlier) => covers(earlier.shape, next.shape))) reached.push(next);
  return reached.reduceRight<Entry[]>((later, current) => {
    const stand = later.findIndex(
      (other) => sameAction(current.action, other.action) && covers(other.shape, current.shape),
    );
    return stand >= 0 && !later.slice(0, stand).some((other) => conflict(current, other)) ? later : [current, ...later];
  }, []);
}

/** What `plan` decides for the URLs of a shape that has holes. */
function restrict(plan: Plan, shape: Shape): Plan {
  const unclear = entry(shape, hook(shape.holes.at(-1)!.by, 'two open-ended patterns overlap'));
  const entries: Entry[] = [];
  for (const { shape: other, action } of plan) {
    if (areDisjoint(shape, other)) continue;
    if (covers(other, shape)) {
      const fits = action.kind !== 'substitute' || (extendsShape(shape, action.from) && isSettled(action.from));
      return [...entries, fits ? entry(shape, action) : unclear];
    }
    if (!covers(shape, other)) break;
    entries.push({ shape: other, action });
  }
  return [...entries, unclear];
}

/** Plans a shape with a planner that can read only its first `holes` holes. */
export function resume(shape: Shape, holes: number, planner: (shape: Shape) => Plan): Plan {
  return shape.holes.length <= holes ? planner(shape) : restrict(simplify(planner(beforeHole(shape, holes))), shape);
}
