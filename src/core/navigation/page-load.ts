import { addressKey, hostIn, originIn, secured } from './addresses.js';
import { isFailure, type NetworkError, type PageEffect, type PageEvent, type Upgrade } from './events.js';
import { hasBeenAt, isUpgradeToBlame, lastAddress, type Load, movedTo, newLoad, nextTry, ownerOf } from './load.js';
import { addRound, isLoop, keepLastRound, mayBecomeLoop, NO_ROUNDS, restFrom, type Rounds } from './loops.js';
import { isGuess } from './upgrade.js';

/*
 * The page loads of one tab. `step` takes the state and an event, and gives the next state and what is to be done.
 *
 *            navigating                    its try fails, and it asks
 *   idle ──────────────► browser-trying ──────────────────────────────► browser-asking
 *     │                     │       │ answered
 *     │ upgraded            │       └───────────────┐
 *     ▼          upgraded   │                       ▼      the page shows
 *   waiting ◄───────────────┘     answered ───► answered ─────────────────► idle
 *     │  ▲ └─────────────────────────┘
 *     │  └───────────────┐ another address is left to try
 *     │ failed           │
 *     ├───────► failing ─┤ the error page shows
 *     │ no answer, loop  │ none is left
 *     └──────────────────┴──────────────► warned
 *
 * A new page load starts again from any state, and a closed tab ends in idle.
 */
export type Phase =
  | { name: 'idle' }
  /** `error` is how the browser's try ended. `isRestarted`: it gave up once, and Upshift has started the load again. */
  | { name: 'browser-trying'; load: Load; error?: NetworkError; isRestarted?: boolean }
  | { name: 'browser-asking'; upgrade: Upgrade }
  | { name: 'waiting'; load: Load }
  | { name: 'answered'; load: Load; by: 'upshift' | 'browser'; at: number }
  | { name: 'failing'; load: Load; error: NetworkError; at: number; hasErrorPage: boolean }
  | { name: 'warned'; load: Load; failure: NetworkError['kind']; at: number; isShown: boolean };

export interface Navigation {
  phase: Phase;
  rounds: Rounds;
  /** The time of the newest start, by which one that comes twice or late is known. */
  startedAt: number;
  /** The host that the user has tried again after a hang or a loop. */
  patientWith?: string | undefined;
}

export interface Outcome {
  state: Navigation;
  effects: PageEffect[];
}

export const IDLE: Navigation = { phase: { name: 'idle' }, rounds: NO_ROUNDS, startedAt: 0 };

/** How long to wait for an answer, in milliseconds. A server that has answered a second request is never cut off. */
const WAIT = { beforeCheck: 2500, unknownHost: 6500, knownHost: 15_000, uncheckable: 25_000, patient: 120_000 };
const FOLLOW_MS = 300_000;
/** A tab may take this long to say that it is loading, and to show an error page or the warning. */
const TAB_LAG_MS = 500;
const PAGE_LAG_MS = 5000;
/** Chromium may hold a certificate's error page back for three seconds, and a busy computer adds to that. */
const HELD_PAGE_MS = 15_000;
/** An older start than this is no late event: the clock has been set back. */
const LATE_MS = 60_000;

type Event<Kind> = Extract<PageEvent, { kind: Kind }>;
type In<Name> = Extract<Phase, { name: Name }>;

const stay = (state: Navigation, ...effects: PageEffect[]): Outcome => ({ state, effects });
const enter = (state: Navigation, phase: Phase, ...effects: PageEffect[]): Outcome =>
  stay({ ...state, phase }, ...effects);
const end = (state: Navigation, ...effects: PageEffect[]): Outcome => enter(state, IDLE.phase, ...effects);
const isPatient = (state: Navigation, { upgrade }: Load): boolean => state.patientWith === hostIn(upgrade.from);

/** How soon the state wants a tick; undefined if it wants none. */
export function tickDelay({ phase }: Navigation): number | undefined {
  if (phase.name === 'failing' || phase.name === 'answered') return 50;
  return phase.name === 'waiting' || phase.name === 'browser-trying' ? 250 : undefined;
}

export function step(state: Navigation, event: PageEvent): Outcome {
  const { phase } = state;
  if (event.kind === 'tick' && !event.tab) return stay(IDLE);
  if (event.kind === 'navigating' || event.kind === 'upgraded') return start(state, event);
  if (event.kind === 'browser-asks') return browserAsks(state, event);
  if (event.kind === 'checked' && 'load' in phase && originIn(lastAddress(phase.load)) === event.origin)
    return enter(state, { ...phase, load: { ...phase.load, connection: event.connection } });
  // Every redirect of a request repeats that a person started it, so only its first upgrade counts.
  if (event.kind === 'user-started' && 'load' in phase && phase.load.upgrades <= 1)
    return stay({ ...state, rounds: keepLastRound(state.rounds) });

  switch (phase.name) {
    case 'idle':
      return stay(state);
    case 'browser-trying':
      return whileBrowserTries(state, phase, event);
    case 'browser-asking':
      return whileBrowserAsks(state, phase, event);
    case 'waiting':
      return whileWaiting(state, phase, event);
    case 'answered':
      return whileAnswered(state, phase, event);
    case 'failing':
      return whileFailing(state, phase, event);
    case 'warned':
      return whileWarned(state, phase, event);
  }
}

function start(before: Navigation, event: Event<'navigating' | 'upgraded'>): Outcome {
  const { phase } = before;
  const { upgrade, time, requestId } = event;
  const isOld = time <= before.startedAt && time > before.startedAt - LATE_MS;
  const current = 'load' in phase ? phase.load : undefined;
  const isSameRequest = requestId !== undefined && requestId === current?.requestId;
  if (isOld) return stay(before);
  // A loop may go on for a moment, until the warning takes its place.
  if (phase.name === 'warned' && (isSameRequest || (!phase.isShown && time - phase.at < TAB_LAG_MS)))
    return hostIn(upgrade.from) === hostIn(phase.load.upgrade.from)
      ? stay(before, { kind: 'stop-request' })
      : stay(before);

  // The browser's fallback, and a load that Upshift has started again, go on with the load and its wait.
  const goesOn =
    phase.name === 'browser-trying' &&
    addressKey(upgrade.from) === addressKey(phase.load.upgrade.from) &&
    (event.kind === 'upgraded' || (phase.isRestarted === true && !phase.error));
  const target = event.kind === 'upgraded' ? upgrade.to : secured(upgrade.from);
  const base = current && (goesOn || isSameRequest) ? movedTo(current, target, time) : newLoad(upgrade, target, time);
  const load: Load = { ...base, upgrade, target, requestId, upgrades: base.upgrades + (goesOn ? 0 : 1) };
  if (event.kind === 'upgraded') load.method = event.method;

  const isFresh = event.kind === 'upgraded' && event.isFromPlainPage && !isSameRequest;
  const rounds = goesOn ? before.rounds : addRound(isFresh ? NO_ROUNDS : before.rounds, upgrade.from, time);
  const state = {
    ...before,
    rounds,
    startedAt: time,
    patientWith: isPatient(before, load) ? before.patientWith : undefined,
  };
  const effects: PageEffect[] = mayBecomeLoop(rounds) ? [{ kind: 'watch-clicks' }] : [];
  if (phase.name === 'browser-asking')
    effects.push({ kind: 'browser-question', upgrade: phase.upgrade, outcome: 'dropped' });

  if (isLoop(rounds, isPatient(state, load))) {
    // A script's loop has a page in the tab. A server's has none.
    const looping = { ...load, hasHistoryEntry: load.hasHistoryEntry || load.upgrades === 1 };
    const warned = warn(state, looping, { kind: 'loop', detail: '' }, time);
    return stay(warned.state, ...effects, { kind: 'stop-request' }, ...warned.effects);
  }
  if (event.kind === 'upgraded') return enter(state, { name: 'waiting', load }, ...effects);
  return enter(state, { name: 'browser-trying', load, isRestarted: goesOn }, ...effects);
}

function whileWaiting(state: Navigation, phase: In<'waiting'>, event: PageEvent): Outcome {
  const { time } = event;
  if (event.kind === 'tick') return afterWaiting(state, phase, event);
  if (event.kind === 'committed' && time >= state.startedAt && hasBeenAt(phase.load, event.address))
    return enter(state, { ...phase, load: { ...phase.load, hasCommitted: true } });
  // The browser may tell of a TLS error's page before it tells of the error.
  if (event.kind === 'error-page' && event.failure && time >= state.startedAt && isUpgradeToBlame(phase.load)) {
    const error = { kind: event.failure, detail: '' };
    return enter(state, { name: 'failing', load: phase.load, error, at: time, hasErrorPage: true });
  }
  if (!('requestId' in event && 'address' in event)) return stay(state);

  const own = ownerOf(phase.load, event);
  // Any other page load in the tab ends this one.
  if (!own)
    return event.kind === 'sent' && time > phase.load.since && time > state.startedAt ? end(state) : stay(state);
  const load = movedTo(own, event.address, time);
  if (event.kind === 'answered') return answered(state, load, 'upshift', time);
  if (event.kind !== 'failed') return enter(state, { ...phase, load });

  // A browser may report too many redirects as a cancelled load.
  const error: NetworkError =
    event.error.kind === 'cancelled' && load.upgrades > 3 ? { kind: 'loop', detail: '' } : event.error;
  const isOurs = error.kind === 'loop' ? load.upgrades > 1 : isUpgradeToBlame(load);
  if (!isOurs || !(isFailure(error.kind) || error.kind === 'unknown-host')) return end(state);
  return enter(state, { name: 'failing', load, error, at: time, hasErrorPage: false });
}

function afterWaiting(state: Navigation, phase: In<'waiting'>, { time, tab }: Event<'tick'>): Outcome {
  const { load } = phase;
  const waited = time - load.since;
  const hasSettled = time - Math.max(load.since, state.startedAt) >= TAB_LAG_MS;
  // No answer is heard from a service worker, or while the background wakes.
  if (hasSettled && (load.hasCommitted || !tab!.isLoading) && !tab!.isErrorPage && hasBeenAt(load, tab!.address))
    return answered(state, load, 'upshift', time);
  if (!tab!.isLoading) return hasSettled ? end(state) : stay(state);
  if (waited > FOLLOW_MS) return end(state);

  // A form's server may take long, and giving up would leave it open whether the form arrived.
  if (load.method !== 'GET' || load.hasCommitted || load.connection === 'works' || !isUpgradeToBlame(load))
    return stay(state);
  const hangs = load.connection !== 'unchecked' && waited >= longestWait(state, load);
  return hangs ? afterFailure(state, load, { kind: 'hang', detail: '' }, time) : checkIfDue(state, phase, time);
}

function longestWait(state: Navigation, load: Load): number {
  if (isPatient(state, load)) return WAIT.patient;
  if (load.connection === 'uncheckable') return WAIT.uncheckable;
  return isGuess(load.upgrade.source) && load.failed.length === 0 ? WAIT.unknownHost : WAIT.knownHost;
}

/** A closed port is often silent. A second, small request tells that from a server that is only slow. */
function checkIfDue(state: Navigation, phase: In<'waiting' | 'browser-trying'>, time: number): Outcome {
  const { load } = phase;
  if (load.connection !== 'unchecked' || time - load.since < WAIT.beforeCheck) return stay(state);
  // After a late start, such as the background's own, the check still gets its time.
  const checking: Load = { ...load, connection: 'checking', since: time - WAIT.beforeCheck };
  return enter(state, { ...phase, load: checking }, { kind: 'check-connection', origin: originIn(lastAddress(load)) });
}

function answered(state: Navigation, load: Load, by: 'upshift' | 'browser', time: number): Outcome {
  const rested = { ...state, rounds: restFrom(state.rounds, time) };
  // A server that redirects to plain HTTP has undone the upgrade.
  if (!lastAddress(load).startsWith('https:') && lastAddress(load) !== addressKey(load.target)) return end(rested);
  const effects: PageEffect[] = by === 'upshift' ? [{ kind: 'count', upgrade: load.upgrade }] : [];
  return enter(rested, { name: 'answered', load, by, at: time }, ...effects);
}

/** What goes wrong from here on, such as a download that is cut off, is the browser's to show. */
function whileAnswered(state: Navigation, { load, by, at }: In<'answered'>, event: PageEvent): Outcome {
  if (event.kind === 'committed' && hasBeenAt(load, event.address))
    return enter(state, { name: 'answered', load: { ...load, hasCommitted: true }, by, at });
  if (event.kind !== 'tick') return stay(state);
  const { address, isLoading } = event.tab!;
  const waited = event.time - at;
  // The page before may have had the same address.
  if (hasBeenAt(load, address) && (load.hasCommitted || !isLoading || waited > TAB_LAG_MS)) {
    const movedTo = load.failed.length > 0 && load.target !== load.upgrade.to ? load.target : undefined;
    return end(state, {
      kind: 'mark-page',
      arrival: { upgrade: load.upgrade, method: load.method, address: addressKey(address), by, movedTo },
    });
  }
  return waited > (isLoading ? PAGE_LAG_MS : TAB_LAG_MS) ? end(state) : stay(state);
}

/** Waits for the browser's error page. If none comes, the user still has their page, and must keep it. */
function whileFailing(state: Navigation, phase: In<'failing'>, event: PageEvent): Outcome {
  const { load, error } = phase;
  if (event.kind === 'error-page')
    return enter(state, { ...phase, hasErrorPage: true, error: { ...error, kind: event.failure ?? error.kind } });
  if (event.kind === 'failed' && event.requestId === load.requestId && !error.detail)
    return enter(state, { ...phase, error: { ...error, detail: event.error.detail } });
  if (event.kind === 'sent' && event.requestId !== load.requestId && event.time > phase.at) return end(state);
  if (event.kind !== 'tick') return stay(state);
  const { address, isErrorPage, isLoading } = event.tab!;
  const isThere = hasBeenAt(load, address) || addressKey(address) === addressKey(load.upgrade.from);
  if (isThere && (isErrorPage || phase.hasErrorPage))
    return afterFailure(state, { ...load, hasHistoryEntry: true }, error, event.time);
  return event.time - phase.at > (isLoading ? HELD_PAGE_MS : PAGE_LAG_MS) ? end(state) : stay(state);
}

/** Tries the next address, or else warns. Nothing here leads to plain HTTP. */
function afterFailure(state: Navigation, before: Load, error: NetworkError, time: number): Outcome {
  const isAskedHost = hostIn(lastAddress(before)) === hostIn(before.upgrade.from);
  const isUnresolved = before.isUnresolved || (error.kind === 'unknown-host' && isAskedHost);
  const load = { ...before, isUnresolved, failed: [...before.failed, addressKey(before.target)] };
  const address = error.kind === 'loop' ? undefined : nextTry(load);
  if (address) return goTo(state, load, address, time);
  return isUnresolved ? end(state) : warn(state, before, error, time);
}

function goTo(
  state: Navigation,
  { upgrade, failed, hasHistoryEntry, isUnresolved }: Load,
  address: string,
  time: number,
): Outcome {
  const load = { ...newLoad(upgrade, address, time), upgrades: 1, failed, hasHistoryEntry, isUnresolved };
  return enter(state, { name: 'waiting', load }, { kind: 'go', address, replaces: hasHistoryEntry });
}

function warn(state: Navigation, load: Load, { kind, detail }: NetworkError, time: number): Outcome {
  const failure = isFailure(kind) ? kind : 'connection';
  const last = isUpgradeToBlame(load) ? lastAddress(load) : addressKey(load.target);
  const warning = { upgrade: load.upgrade, method: load.method, failure, detail, failed: [...load.failed, last] };
  return enter(
    state,
    { name: 'warned', load, failure, at: time, isShown: false },
    { kind: 'warn', warning, replaces: load.hasHistoryEntry },
  );
}

function whileWarned(state: Navigation, phase: In<'warned'>, event: PageEvent): Outcome {
  if (event.kind === 'warning-shown') return enter({ ...state, rounds: NO_ROUNDS }, { ...phase, isShown: true });
  if (event.kind === 'retrying' && (phase.failure === 'hang' || phase.failure === 'loop'))
    return stay({ ...state, patientWith: hostIn(phase.load.upgrade.from) });
  return stay(state);
}

/** The browser mostly falls back to HTTP, which Upshift then upgrades. So its failure is not the end. */
function whileBrowserTries(state: Navigation, phase: In<'browser-trying'>, event: PageEvent): Outcome {
  const { time } = event;
  if (event.kind === 'tick') return afterBrowserTried(state, phase, event);
  if (!('requestId' in event && 'address' in event) || time < state.startedAt) return stay(state);
  // It went out as it was, as a form to an unknown host does.
  if (event.kind === 'sent' && event.address.startsWith('http:')) return end(state);
  // The browser's try may have a request of its own.
  const own = ownerOf(phase.load, event) ?? ownerOf({ ...phase.load, requestId: undefined }, event);
  if (!own) return event.kind === 'sent' ? end(state) : stay(state);
  const load = movedTo(own, event.address, time);
  if (event.kind === 'answered') return answered(state, load, 'browser', time);
  return enter(state, { ...phase, load, ...(event.kind === 'failed' && { error: event.error }) });
}

function afterBrowserTried(state: Navigation, phase: In<'browser-trying'>, { time, tab }: Event<'tick'>): Outcome {
  const { load, error } = phase;
  if (tab!.isLoading) return time - load.since > FOLLOW_MS ? end(state) : checkIfDue(state, phase, time);
  const isThere = hasBeenAt(load, tab!.address);
  if (isThere && tab!.isErrorPage && error && isUpgradeToBlame(load)) {
    const failed = { ...load, hasHistoryEntry: true };
    if (isFailure(error.kind) || error.kind === 'unknown-host') return afterFailure(state, failed, error, time);
    // The browser cuts its try of a typed address short, and does not fall back. For a link it does, so this makes one.
    if (error.kind === 'cancelled' && !phase.isRestarted) {
      if (load.connection === 'works') return goTo(state, failed, load.target, time);
      const again: Phase = { name: 'browser-trying', load: { ...failed, requestId: undefined }, isRestarted: true };
      return enter({ ...state, startedAt: time }, again, { kind: 'go', address: load.upgrade.from, replaces: true });
    }
  }
  if (time - state.startedAt < TAB_LAG_MS) return stay(state);
  return isThere && !tab!.isErrorPage && !error ? answered(state, load, 'browser', time) : end(state);
}

/** Other secure addresses come before the browser's question. If there are none, that question is the first. */
function browserAsks(state: Navigation, { upgrade, time }: Event<'browser-asks'>): Outcome {
  const { phase } = state;
  if (time < state.startedAt || phase.name === 'browser-asking' || phase.name === 'warned') return stay(state);
  const earlier = 'load' in phase ? phase.load.failed : [];
  const tried = addressKey(secured(upgrade.from));
  if (phase.name !== 'browser-trying' && earlier.includes(tried)) return stay(state);
  const load = { ...newLoad(upgrade, tried, time), failed: [...earlier, tried], hasHistoryEntry: true };
  const address = nextTry(load);
  if (address) return goTo(state, load, address, time);
  return enter(state, { name: 'browser-asking', upgrade }, { kind: 'browser-question', upgrade, outcome: 'open' });
}

function whileBrowserAsks(state: Navigation, { upgrade }: In<'browser-asking'>, event: PageEvent): Outcome {
  if (event.kind !== 'sent' || event.time < state.startedAt) return stay(state);
  // The browser sends nothing there in plaintext unless the user has said yes.
  const isAccepted = event.address.startsWith('http:') && hostIn(event.address) === hostIn(upgrade.from);
  return end(state, { kind: 'browser-question', upgrade, outcome: isAccepted ? 'accepted' : 'dropped' });
}
