import { hostIn } from './addresses.js';
import { isFailure, type NetworkError } from './events.js';
import { addRound, isLoop, loopPrefix, NO_ROUNDS, type Rounds } from './loops.js';

/*
 * One upgraded request for a part of a page: a frame, a script, an image. It counts once it has an answer.
 *
 *            no answer while the page waits
 *   waiting ────────────────────────────────► silent      Either ends with an answer, a failure or a loop.
 *
 * A part that was upgraded while nobody listened for its answer starts as `unheard`, and counts at once.
 *
 * A browser that applies the rules by itself may lack one. So an upgrade can be in doubt, until the browser confirms it
 * or HTTPS answers. If neither has happened once the page has loaded, the request stayed plain.
 */
export interface Part {
  phase: 'waiting' | 'silent' | 'unheard';
  /** The host that was asked for. */
  host: string;
  since: number;
  rounds: Rounds;
  isInDoubt: boolean;
}

export type PartEvent = { time: number } & (
  | { kind: 'upgraded'; from: string; isHeard: boolean; isInDoubt: boolean }
  | { kind: 'confirmed' | 'answered' | 'stayed-plain' }
  | { kind: 'failed'; error: NetworkError; address: string }
  | { kind: 'tick'; isPageLoading: boolean }
);

export type PartEffect =
  | { kind: 'count' | 'note-failure' | 'retract-failure' | 'note-plain'; host: string }
  /** The loop's addresses all start with `prefix`. */
  | { kind: 'stop-loop'; prefix: string };

export interface PartOutcome {
  /** Undefined once it is over. */
  part: Part | undefined;
  effects: PartEffect[];
}

/** Far longer than a browser takes to confirm an upgrade. */
const DOUBT_MS = 1000;
const SILENT_MS = 8000;
/** Longer than browsers wait for a connection. */
const FOLLOW_MS = 150_000;

export function stepPart(part: Part | undefined, event: PartEvent): PartOutcome {
  if (event.kind === 'upgraded') return upgraded(part, event);
  if (!part) return { part, effects: [] };
  if (event.kind === 'confirmed') return { part: { ...part, isInDoubt: false }, effects: [] };
  if (event.kind === 'tick') return ticked(part, event);
  if (part.isInDoubt && event.kind === 'failed' && wasSentPlain(event)) return notUpgraded(part);

  const { host, phase } = part;
  const ending = event.kind === 'failed' ? endingOf(part, event) : event.kind === 'answered' ? 'worked' : 'neither';
  const effects: PartEffect[] = [];
  if (ending === 'failed' && phase !== 'silent') effects.push({ kind: 'note-failure', host });
  // A user who stops a silent request has not made it work.
  if (phase === 'silent' && event.kind === 'failed') return { part: undefined, effects };
  if (phase === 'silent') effects.push({ kind: 'retract-failure', host });
  if (ending === 'worked' && phase !== 'unheard') effects.push({ kind: 'count', host });
  return { part: undefined, effects };
}

function ticked(part: Part, { time, isPageLoading }: PartEvent & { kind: 'tick' }): PartOutcome {
  const { host, phase } = part;
  const waited = time - part.since;
  if (part.isInDoubt && waited > DOUBT_MS && !isPageLoading) return notUpgraded(part);
  // A page that has loaded may leave a request open on purpose, to hear of news.
  if (phase === 'waiting' && waited > SILENT_MS && isPageLoading)
    return { part: { ...part, phase: 'silent' }, effects: [{ kind: 'note-failure', host }] };
  return { part: waited > FOLLOW_MS ? undefined : part, effects: [] };
}

/** A block and a loop each stop a request before it is sent. */
function wasSentPlain({ address, error }: PartEvent & { kind: 'failed' }): boolean {
  return address.startsWith('http:') && error.kind !== 'blocked' && error.kind !== 'loop';
}

function notUpgraded({ host, phase }: Part): PartOutcome {
  const effects: PartEffect[] = phase === 'silent' ? [{ kind: 'retract-failure', host }] : [];
  return { part: undefined, effects: [...effects, { kind: 'note-plain', host }] };
}

function upgraded(before: Part | undefined, event: PartEvent & { kind: 'upgraded' }): PartOutcome {
  const { from, time, isHeard, isInDoubt } = event;
  const host = hostIn(from);
  const rounds = addRound({ list: (before?.rounds ?? NO_ROUNDS).list, restingSince: time }, from, time);
  const effects: PartEffect[] = before?.phase === 'silent' ? [{ kind: 'retract-failure', host: before.host }] : [];
  if (isLoop(rounds)) {
    effects.push({ kind: 'note-failure', host }, { kind: 'stop-loop', prefix: loopPrefix(rounds) });
    return { part: undefined, effects };
  }
  if (!before && !isHeard) effects.push({ kind: 'count', host });
  const isUnheard = before ? before.phase === 'unheard' : !isHeard;
  return { part: { phase: isUnheard ? 'unheard' : 'waiting', host, since: time, rounds, isInDoubt }, effects };
}

function endingOf({ host }: Part, { error, address }: PartEvent & { kind: 'failed' }): 'worked' | 'failed' | 'neither' {
  if (error.kind === 'loop') return 'failed';
  if (!address.startsWith('https:') || error.kind === 'blocked') return 'neither';
  if (error.kind === 'unknown-host') return hostIn(address) === host ? 'neither' : 'failed';
  // The page may drop or refuse what a working server sends.
  return isFailure(error.kind) ? 'failed' : 'worked';
}
