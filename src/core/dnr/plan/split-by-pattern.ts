import { capturesIn, type Node, type NodeOf, URL_CHARS } from '../../patterns/tree.js';
import { entry, hook, type Plan, resume } from './ordered-plan.js';
import { asQuestion, type Prepared } from './prepare-pattern.js';
import { renderRe2 } from '../re2.js';
import { isSettled, makeHole, pathStart, type Shape, withHole } from './url-shape.js';

/*
 * A backtracking matcher that runs on a shape instead of a URL. While the pattern reads known text
 * it works as usual. Where it reads further, the URLs split: those that go on as the pattern wants
 * come first in the plan, the rest take the way of failure. What is too wide to list becomes a hole.
 * Every URL thus lands in the entry for the very path that a real match takes on it.
 */

/** The state of one match. `lost` lists the groups that lie somewhere inside a hole. */
export interface Thread {
  shape: Shape;
  position: number;
  spans: readonly ([start: number, end: number] | undefined)[];
  lost: readonly number[];
}

export type Continue = (shape: Shape) => Plan;
/** Plans the URLs on which the match so far fails. Unless `total`, it may leave them to entries that are sure to follow. */
type Fail = (shape: Shape, total?: boolean) => Plan;
type Next = (thread: Thread, fail: Fail) => Plan;

export interface Context {
  /** Counts one step, and throws `TooIntricate` past a limit. */
  spend(): void;
  /** False if the shape's URLs are not this plan's business. */
  concerns(shape: Shape): boolean;
}

export class TooIntricate extends Error {}

const totally =
  (fail: Fail): Fail =>
  (shape) =>
    fail(shape, true);

const MAX_LISTED_IN_HOST = 10;
const MAX_LISTED_IN_PATH = 4;
const MAX_UNROLLED = 2;

class Specialiser {
  constructor(
    private readonly by: string,
    private readonly context: Context,
  ) {}

  /** `question`: only whether it matches counts, not how. */
  match(node: Node, thread: Thread, question: boolean, next: Next, fail: Fail): Plan {
    this.context.spend();
    const { shape, position } = thread;
    switch (node.kind) {
      case 'text':
        return this.text(node.text, thread, next, fail);
      case 'set':
        return this.set(node, thread, next, fail);
      case 'start':
        return position === 0 ? next(thread, fail) : fail(shape);
      case 'end':
        if (position < shape.text.length) return fail(shape);
        return shape.ended ? next(thread, fail) : this.split(thread, { ...shape, ended: true }, next, fail);
      case 'sequence': {
        const from = (i: number, at: Thread, otherwise: Fail): Plan =>
          i === node.items.length
            ? next(at, otherwise)
            : this.match(node.items[i]!, at, question, (after, f) => from(i + 1, after, f), otherwise);
        return from(0, thread, fail);
      }
      case 'choice': {
        if (!isSettled(shape) && !shape.ended) return this.hole(node, thread, next, fail);
        const from = (i: number, at: Thread, otherwise: Fail): Plan =>
          i === node.options.length
            ? otherwise(at.shape)
            : this.match(
                node.options[i]!,
                at,
                question,
                next,
                this.retry(at, otherwise, (again, f) => from(i + 1, again, f)),
              );
        return from(0, thread, fail);
      }
      case 'capture':
        return this.match(node.body, thread, question, this.capturing(node.index, position, next), fail);
      case 'repeat':
        return this.repeat(node, thread, question, next, fail);
      case 'look':
        return this.look(node, thread, next, fail);
      default:
        return this.unsupported(shape, 'uses a backreference or a word boundary');
    }
  }

  private unsupported(shape: Shape, reason: string): Plan {
    return [entry(shape, hook(this.by, reason))];
  }

  private capturing(index: number, start: number, next: Next): Next {
    return (thread, fail) => {
      const spans = [...thread.spans];
      spans[index] = [start, thread.position];
      return next({ ...thread, spans }, fail);
    };
  }

  /** A way back to `thread`, with whatever has been learnt about the URL since. */
  private retry(thread: Thread, fail: Fail, go: Next): Fail {
    const holes = thread.shape.holes.length;
    return (shape, total) =>
      resume(shape, holes, (known) =>
        go({ ...thread, shape: known }, total || shape.holes.length > holes ? totally(fail) : fail),
      );
  }

  /** Goes on in each of the narrower shapes. The caller puts the plan for failure after these entries. */
  private narrow(thread: Thread, narrower: Shape[], next: Next, fail: Fail): Plan {
    const fallThrough: Fail = (shape, total) => (total ? fail(shape, true) : []);
    return narrower.flatMap((shape) =>
      this.context.concerns(shape) ? next({ ...thread, shape, position: shape.text.length }, fallThrough) : [],
    );
  }

  private split(thread: Thread, narrower: Shape, next: Next, fail: Fail): Plan {
    return [...this.narrow(thread, [narrower], next, fail), ...fail(thread.shape)];
  }

  private text(text: string, thread: Thread, next: Next, fail: Fail): Plan {
    const { shape, position } = thread;
    if (/[^!-~]/.test(text)) return fail(shape);
    if (shape.text.startsWith(text, position)) return next({ ...thread, position: position + text.length }, fail);
    const known = shape.text.slice(position);
    if (shape.ended || !text.startsWith(known)) return fail(shape);
    return this.split(thread, { ...shape, text: shape.text + text.slice(known.length) }, next, fail);
  }

  private set(node: NodeOf<'set'>, thread: Thread, next: Next, fail: Fail): Plan {
    const { shape, position } = thread;
    const char = shape.text[position];
    if (char !== undefined)
      return node.chars.includes(char) ? next({ ...thread, position: position + 1 }, fail) : fail(shape);
    if (shape.ended) return fail(shape);
    // One digit in a host is listed, for hosts are cheap; a second would make hundreds.
    const inHost = pathStart(shape) < 0;
    const most = inHost && !/\d$/.test(shape.text) ? MAX_LISTED_IN_HOST : MAX_LISTED_IN_PATH;
    const each = (chars: string): Plan =>
      this.narrow(
        thread,
        [...chars].map((one) => ({ ...shape, text: shape.text + one })),
        next,
        fail,
      );
    if (!isSettled(shape)) return this.hole(node, thread, next, fail);
    // A bare `.` in a host is nearly always a dot that its author did not escape.
    if (inHost && node.chars === URL_CHARS) {
      return [...each('.'), ...this.hole({ kind: 'set', chars: URL_CHARS.replace('.', '') }, thread, next, fail)];
    }
    if (node.chars.length > most) return this.hole(node, thread, next, fail);
    const listed = each(node.chars);
    // If a hole follows anyway, one regex beats one for each character.
    return inHost && listed.some((one) => one.shape.holes.length > 0)
      ? this.hole(node, thread, next, fail)
      : [...listed, ...fail(shape)];
  }

  private hole(node: Node, thread: Thread, next: Next, fail: Fail): Plan {
    const source = renderRe2(node);
    if (source === undefined) return this.unsupported(thread.shape, 'repeats something that RE2 cannot');
    const lost = [...thread.lost, ...capturesIn(node).map((group) => group.index)];
    return this.split({ ...thread, lost }, withHole(thread.shape, makeHole(node, source, this.by)), next, fail);
  }

  private repeat(node: NodeOf<'repeat'>, thread: Thread, question: boolean, next: Next, fail: Fail): Plan {
    const { shape, position } = thread;
    const { body, min, max } = node;
    if (max === 0) return next(thread, fail);
    const slashes = body.kind === 'text' && body.text === '/';
    if (position === shape.text.length && !shape.ended) {
      // `/+` is read one slash further, which keeps ordinary paths clear of it.
      const listed =
        isSettled(shape) &&
        (slashes
          ? !shape.text.endsWith('//')
          : max <= MAX_UNROLLED && (body.kind !== 'set' || body.chars.length <= MAX_LISTED_IN_HOST));
      if (!listed && max === 1 && body.kind === 'capture') {
        return this.hole({ ...node, body: body.body }, thread, this.capturing(body.index, position, next), fail);
      }
      if (!listed) return this.hole(node, thread, next, fail);
    }

    const rest: NodeOf<'repeat'> = { ...node, min: Math.max(0, min - 1), max: max - 1 };
    const round = (from: Thread, otherwise: Fail): Plan => {
      const spans = [...from.spans];
      if (body.kind !== 'set') for (const { index } of capturesIn(body)) spans[index] = undefined;
      // As in JavaScript, an optional round that consumes nothing fails.
      const again: Next = (after, f) =>
        min === 0 && after.position === position ? f(after.shape) : this.match(rest, after, question, next, f);
      return this.match(body, { ...from, spans }, question, again, otherwise);
    };
    if (min > 0) return round(thread, fail);
    if (node.greedy && !question) return round(thread, this.retry(thread, fail, next));
    return next(thread, this.retry(thread, fail, round));
  }

  private look(node: NodeOf<'look'>, thread: Thread, next: Next, fail: Fail): Plan {
    if (node.behind) return this.unsupported(thread.shape, 'looks behind');
    if (!isSettled(thread.shape)) return this.unsupported(thread.shape, 'looks ahead after an open-ended part');
    const lost = [...thread.lost, ...capturesIn(node).map((group) => group.index)];
    const goOn = this.retry({ ...thread, lost }, fail, next);
    const [found, missing] = node.negate ? [fail, goOn] : [goOn, fail];
    return this.match(asQuestion(node.body), thread, true, (after) => found(after.shape, true), missing);
  }
}

export interface Specialisation {
  pattern: Prepared;
  question: boolean;
  /** The ruleset to blame for what cannot be expressed. */
  by: string;
  onMatch(thread: Thread): Plan;
  onFail: Continue;
}

/** Plans the URLs of a shape without holes by whether, and how, a pattern matches them. */
export function specialise(shape: Shape, job: Specialisation, context: Context): Plan {
  const start: Thread = { shape, position: 0, spans: [], lost: [] };
  const fail: Fail = (failed) => resume(failed, 0, job.onFail);
  return new Specialiser(job.by, context).match(job.pattern.tree, start, job.question, job.onMatch, fail);
}
