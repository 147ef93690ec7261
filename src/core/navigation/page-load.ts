import { addressKey, hostIn, isWebUrl, originIn, secured, withoutCredentials } from './addresses.js';
import type { Arrival, PageEffect, PageEvent } from './events.js';
import { type Failure, isFailure, type NetworkError } from './failure.js';
import type { Upgrade } from './upgrade.js';
import { givesUpAt, isAt, isOnSite, isUnresolved, type Load, newLoad, nextTry, WAIT } from './load.js';
import { addRound, isBouncing, isLoop, keepLastRound, mayBecomeLoop, NO_ROUNDS, restFrom } from './loops.js';
import { isUnderWay, type Navigation, type Outcome, type Phase } from './phases.js';

/** The page loads of one tab. `step` takes the state and an event, and gives the next state and what is to be done. */

/** Chrome holds a certificate's error page back for seconds. If none comes in this time, the user keeps their page. */
const ERROR_PAGE_MS = 15_000;
/** On a busy computer, a tab can take seconds to begin a reload. Until then, a reading finds only the page before. */
const RELOAD_MS = 10_000;
/** A loop goes on for a moment, until the question takes its place. */
const LAST_ROUNDS_MS = 500;
/** The question's page shows by then, if it is still coming. */
const QUESTION_MS = 3000;
/** An event that seems older than this is no late one: the clock has been set back. */
const LATEST_MS = 60_000;

type Event<Kind> = Extract<PageEvent, { kind: Kind }>;
type In<Name> = Extract<Phase, { name: Name }>;

const IDLE: Phase = { name: 'idle' };
const stay = (state: Navigation, ...effects: PageEffect[]): Outcome => ({ state, effects });
const enter = (state: Navigation, phase: Phase, ...effects: PageEffect[]): Outcome =>
  stay({ ...state, phase, deadline: undefined }, ...effects);
const until = (deadline: number, { state, effects }: Outcome): Outcome =>
  stay({ ...state, deadline: deadline < Infinity ? deadline : undefined }, ...effects);

/** Whether it is about an earlier load. Upshift's own decisions never are, though its clock may be behind the browser's. */
function isLate({ startedAt }: Navigation, { kind, time }: PageEvent): boolean {
  const isOwnDecision = kind === 'question-shown' || kind === 'retrying' || kind === 'falling-back';
  return !isOwnDecision && time < startedAt && time > startedAt - LATEST_MS;
}

export function step(state: Navigation, event: PageEvent): Outcome {
  const { phase } = state;
  if (isLate(state, event)) return stay(state);

  // These events mean the same in every phase.
  switch (event.kind) {
    case 'started':
      return started(state, event);
    case 'upgraded':
      return upgraded(state, event);
    case 'left-alone':
      return phase.name === 'falling-back' ? stay(state) : leaveAlone(state, event);
    case 'user-started':
      return stay('load' in phase ? { ...state, rounds: keepLastRound(state.rounds), clickedAt: event.time } : state);
    case 'browser-asks':
      return browserAsks(state, event);
    case 'question-shown':
      return questionShown({ ...state, rounds: NO_ROUNDS }, event);
    case 'retrying':
      return wait({ ...state, startedAt: event.time }, 'waiting', { ...event.load, connection: 'trusted' }, event.time);
    case 'falling-back':
      return enter({ ...state, startedAt: event.time }, { name: 'falling-back', load: event.load });
  }

  switch (phase.name) {
    case 'idle':
      return stay(state);
    case 'asked':
      return whileAsked(state, phase, event);
    case 'http':
      return whileOnHttp(state, phase, event);
    case 'starting':
    case 'waiting':
      return whileWaiting(state, phase, event);
    case 'browser-asking':
      return whileBrowserAsks(state, phase, event);
    case 'failing':
      return whileFailing(state, phase, event);
    case 'shown':
      return event.kind === 'unserved' ? unserved(state, phase.load, event) : stay(state);
    case 'stopped':
      return whileStopped(state, phase, event);
    case 'falling-back':
      return whileFallingBack(state, phase, event);
  }
}

// How a load begins

type Relation = 'same' | 'reload' | 'hides-question' | 'loop' | 'new';

function relationOf({ phase, startedAt }: Navigation, { address, time }: Event<'started'>): Relation {
  if (phase.name === 'asked') {
    // Chrome reloads its error pages by itself.
    if (addressKey(address) === addressKey(phase.question.to)) return phase.unshown ? 'hides-question' : 'same';
    const isLastRound = phase.unshown && phase.question.failure === 'loop' && time - startedAt < LAST_ROUNDS_MS;
    return isLastRound && hostIn(address) === hostIn(phase.question.from) ? 'loop' : 'new';
  }
  if (!('load' in phase) || !isAt(phase.load, address)) return 'new';
  if (phase.name !== 'shown' && phase.name !== 'stopped') return 'same';
  // The tab shows the outcome of its load, so asking for the `http:` address again is a new one.
  if (address.startsWith('http:')) return 'new';
  return phase.name === 'stopped' && phase.load.entry ? 'reload' : 'same';
}

function started(state: Navigation, event: Event<'started'>): Outcome {
  const { address, upgrade, time } = event;
  switch (relationOf(state, event)) {
    case 'same':
      return stay(state);
    case 'reload': {
      const { load } = state.phase as In<'stopped'>;
      const again: Load = { ...load, failed: [], since: time, connection: 'unchecked' };
      return wait({ ...state, startedAt: time }, 'waiting', again, time);
    }
    case 'hides-question':
      return until(time + QUESTION_MS, stay(state));
    case 'loop':
      return stay(state, { kind: 'stop-request' });
    case 'new':
      if (upgrade) return begin(state, 'starting', { ...newLoad(upgrade, time), target: secured(upgrade.from) });
      return address.startsWith('http:') ? leaveAlone(state, { address, method: 'GET', time }) : leave(state, time);
  }
}

function upgraded(state: Navigation, { upgrade, method, isForeign, isProxied, time }: Event<'upgraded'>): Outcome {
  const { phase } = state;
  const load = { ...newLoad(upgrade, time), method, isForeign, isProxied };
  if (phase.name === 'asked' && phase.unshown && time - state.startedAt < LAST_ROUNDS_MS) return stay(state);
  if (!('load' in phase) || !isUnderWay(state)) return begin(state, 'waiting', load);
  // The browser's own try is over, or a server has redirected the load. At the same server, the wait goes on.
  const { failed, entry, since, connection, target } = phase.load;
  const sameWait = originIn(target) === originIn(load.target) && { since, connection };
  return wait({ ...state, startedAt: time }, 'waiting', { ...load, failed, entry, ...sameWait }, time);
}

function begin(before: Navigation, name: 'starting' | 'waiting', load: Load): Outcome {
  const time = load.since;
  const state = { ...before, startedAt: time, rounds: addRound(before.rounds, load.upgrade.from, time) };
  if (isLoop(state.rounds)) {
    const asked = ask(state, load, 'loop', load.target, time);
    return stay(asked.state, { kind: 'stop-request' }, ...asked.effects);
  }
  const waiting = wait(state, name, load, time);
  return mayBecomeLoop(state.rounds) ? stay(waiting.state, { kind: 'watch-clicks' }) : waiting;
}

/** A secure load of the user's own is none of Upshift's business. */
function leave(state: Navigation, time: number): Outcome {
  return state.phase.name === 'idle' ? stay(state) : enter({ ...state, startedAt: time }, IDLE);
}

function leaveAlone(state: Navigation, { address, method, reason, time }: Omit<Event<'left-alone'>, 'kind'>): Outcome {
  const plain = enter(
    { ...state, startedAt: time, rounds: NO_ROUNDS },
    { name: 'http', address: addressKey(address), method, reason },
  );
  return until(time + WAIT.firstRead, plain);
}

// The phases

function whileOnHttp(state: Navigation, { method, reason }: In<'http'>, event: PageEvent): Outcome {
  const endAt = (address: string): Outcome => {
    if (address.startsWith('https:')) return enter(state, IDLE, { kind: 'arrived', address, method });
    return reason ? enter(state, IDLE, { kind: 'arrived-on-http', address, reason }) : enter(state, IDLE);
  };
  if (event.kind === 'committed') return endAt(event.address);
  if (event.kind === 'failed' && event.error.kind !== 'cancelled') return enter(state, IDLE);
  if (event.kind !== 'tab-read' || event.time < state.startedAt + WAIT.firstRead) return stay(state);
  if (event.tab.isLoading) return until(Infinity, stay(state));
  return event.tab.isErrorPage ? enter(state, IDLE) : endAt(event.tab.address);
}

function wait(
  state: Navigation,
  name: 'starting' | 'waiting',
  load: Load,
  time: number,
  ...effects: PageEffect[]
): Outcome {
  const firstRead = state.startedAt + WAIT.firstRead;
  const mustCheck = load.connection === 'unchecked' && load.method === 'GET';
  const deadline = time < firstRead ? firstRead : mustCheck ? load.since + WAIT.check : givesUpAt(load);
  return until(deadline, enter(state, { name, load }, ...effects));
}

function whileWaiting(state: Navigation, phase: In<'starting' | 'waiting'>, event: PageEvent): Outcome {
  const { name, load } = phase;
  switch (event.kind) {
    case 'failed':
      return failed(state, load, event);
    case 'committed':
      if (isPageBefore(load, load.target, event.address)) return stay(state);
      return event.isRedirected || isOnSite(load, event.address) ? arrive(state, phase, event) : enter(state, IDLE);
    case 'checked':
      if (originIn(load.target) !== event.origin || load.connection !== 'checking') return stay(state);
      return wait(state, name, { ...load, connection: event.connection }, event.time);
    case 'tab-read':
      return event.time < state.startedAt + WAIT.firstRead ? stay(state) : afterReading(state, phase, event);
    default:
      return stay(state);
  }
}

/** Whether this is the page from which the load is being resumed `to` another address. Firefox may report it late. */
function isPageBefore({ entry }: Load, to: string, address: string): boolean {
  return entry !== undefined && addressKey(address) === addressKey(entry) && addressKey(address) !== addressKey(to);
}

function afterReading(state: Navigation, phase: In<'starting' | 'waiting'>, { tab, time }: Event<'tab-read'>): Outcome {
  const { name, load } = phase;
  const { address } = tab;
  if (!tab.isLoading) {
    const reloadsBy = state.startedAt + RELOAD_MS;
    if (isPageBefore(load, load.target, address) && time < reloadsBy) return until(reloadsBy, stay(state));
    // The event that told of the end was missed, or the load gave no page, as a download does.
    if (!address.startsWith('https:') || !isOnSite(load, address)) return enter(state, { name: 'stopped', load });
    if (!tab.isErrorPage) return arrive(state, phase, { address, time });
    return enter(state, { name: 'stopped', load: { ...load, entry: address } }, { kind: 'explain-error', address });
  }
  if (load.connection === 'unchecked' && load.method === 'GET' && time >= load.since + WAIT.check) {
    // A closed port is often silent. A small second request tells that from a slow server, and gets its full time.
    const checking: Load = { ...load, connection: 'checking', since: time - WAIT.check };
    return wait(state, name, checking, time, { kind: 'check-connection', origin: originIn(load.target) });
  }
  if (time < givesUpAt(load)) return wait(state, name, load, time);
  return moveOn(state, load, { kind: 'hang', detail: '' }, load.target, time);
}

function arrive(before: Navigation, phase: Phase & { load: Load }, page: { address: string; time: number }): Outcome {
  const { address, time } = page;
  const state = { ...before, rounds: restFrom(before.rounds, time) };
  if (!address.startsWith('https:')) return enter(state, IDLE);
  const { upgrade, method, target, failed } = phase.load;
  const arrival: Arrival = {
    ...{ upgrade, method, address: addressKey(address) },
    by: phase.name === 'starting' || phase.name === 'browser-asking' ? 'browser' : 'upshift',
    movedTo: failed.length > 0 && target !== upgrade.to ? target : undefined,
    isBouncing: isBouncing(state.rounds),
  };
  return enter(state, { name: 'shown', load: phase.load }, { kind: 'arrived', address, method, arrival });
}

function failed(state: Navigation, load: Load, { address, error, time }: Event<'failed'>): Outcome {
  // A cancelled load leaves the tab as it was, which the next reading finds.
  if (error.kind === 'cancelled') return stay(state);
  const isOurs = isOnSite(load, address) && (address.startsWith('https:') || error.kind === 'loop');
  if (!isOurs) return enter(state, IDLE);
  const stopped: Phase = { name: 'stopped', load: { ...load, entry: withoutCredentials(address) } };
  if (error.kind === 'blocked') return enter(state, stopped);
  if (error.kind === 'empty') return enter(state, stopped, { kind: 'check-status', address });
  const isCutShort = state.phase.name === 'starting' && error.kind === 'hang';
  // Chrome gives a typed address only three seconds, and does not fall back. That is no failure yet, so the wait goes on.
  if (isCutShort) return go(state, { ...load, entry: withoutCredentials(address) }, time);
  return awaitErrorPage(state, load, { address, error, time });
}

function awaitErrorPage(
  state: Navigation,
  load: Load,
  { address, error, time }: Omit<Event<'failed'>, 'kind'>,
): Outcome {
  return until(time, enter(state, { name: 'failing', load, error, address, until: time + ERROR_PAGE_MS }));
}

/** The error page gives the load an entry in the history, so nothing is done before it shows. */
function whileFailing(state: Navigation, phase: In<'failing'>, event: PageEvent): Outcome {
  const { load, error, address } = phase;
  const onErrorPage = (): Outcome =>
    moveOn(state, { ...load, entry: withoutCredentials(address) }, error, address, event.time);
  const isThere = (shown: string): boolean => addressKey(shown) === addressKey(address);
  if (event.kind === 'committed' && isThere(event.address)) return onErrorPage();
  if (event.kind === 'failed' && isThere(event.address) && event.error.kind !== 'cancelled') {
    // A browser tells of one failure twice, and one of the two may know more.
    const kind = event.error.kind === 'certificate' || error.kind === 'other' ? event.error.kind : error.kind;
    return until(event.time, enter(state, { ...phase, error: { kind, detail: error.detail || event.error.detail } }));
  }
  if (event.kind !== 'tab-read') return stay(state);
  if (event.tab.isErrorPage && isThere(event.tab.address)) return onErrorPage();
  return event.time < phase.until ? until(phase.until, stay(state)) : enter(state, { name: 'stopped', load });
}

function whileStopped(state: Navigation, phase: In<'stopped'>, event: PageEvent): Outcome {
  const { load } = phase;
  if (event.kind === 'failed') return failed(state, { ...load, failed: [] }, event);
  if (event.kind === 'unserved') return unserved(state, load, event);
  // A reading can come between the end of the request and its page.
  const isLatePage = event.kind === 'committed' && !load.entry && isAt(load, event.address);
  return isLatePage ? arrive(state, phase, event) : stay(state);
}

/** Other secure addresses come before the browser's question. If there are none, that question is the first. */
function browserAsks(state: Navigation, { upgrade, time }: Event<'browser-asks'>): Outcome {
  const { phase } = state;
  const before = 'load' in phase && isAt(phase.load, upgrade.from) ? phase.load : triedByBrowser(upgrade, time);
  const load = withFailure({ ...before, entry: upgrade.from }, 'connection');
  const target = nextTry(load);
  if (target) return go(state, { ...load, target, since: time, connection: 'unchecked' }, time);
  return enter({ ...state, startedAt: time }, { name: 'browser-asking', load });
}

function triedByBrowser(upgrade: Upgrade, time: number): Load {
  return { ...newLoad(upgrade, time), target: secured(upgrade.from) };
}

/** A yes shows as a request: `left-alone` for an unknown host, and `upgraded` for a known one. */
function whileBrowserAsks(state: Navigation, phase: In<'browser-asking'>, event: PageEvent): Outcome {
  const { load } = phase;
  if (event.kind === 'committed') return isAt(load, event.address) ? arrive(state, phase, event) : enter(state, IDLE);
  const hasLeft = event.kind === 'tab-read' && addressKey(event.tab.address) !== addressKey(load.upgrade.from);
  return hasLeft ? enter(state, IDLE) : stay(state);
}

function questionShown(state: Navigation, { question, isBeside, time }: Event<'question-shown'>): Outcome {
  const isReloading = state.phase.name === 'asked' && state.deadline !== undefined;
  return isReloading && !isBeside ? until(time, stay(state)) : enter(state, { name: 'asked', question });
}

/** A reload of the error page that begins before the question's page shows either cancels that, or later takes its place. */
function whileAsked(state: Navigation, phase: In<'asked'>, event: PageEvent): Outcome {
  const { question, unshown } = phase;
  if (!unshown || event.kind !== 'tab-read' || state.deadline === undefined) return stay(state);
  const { tab, time } = event;
  const hasStayed = !tab.isLoading && !isWebUrl(tab.address);
  if (hasStayed) return enter(state, { name: 'asked', question });
  if (time < state.deadline) return stay(state);
  if (tab.isLoading) return until(time + QUESTION_MS, stay(state));
  // A form's question opens in a tab of its own.
  const isLost = question.method === 'GET' && tab.isErrorPage && addressKey(tab.address) === addressKey(question.to);
  return isLost ? enter(state, phase, { kind: 'ask', question, ...unshown }) : enter(state, phase);
}

function whileFallingBack(state: Navigation, { load }: In<'falling-back'>, event: PageEvent): Outcome {
  if (event.kind === 'answered-http')
    return leaveAlone(state, {
      address: load.upgrade.from,
      method: load.method,
      reason: 'exception',
      time: event.time,
    });
  if (event.kind === 'committed')
    return isPageBefore(load, load.upgrade.from, event.address)
      ? until(state.startedAt + RELOAD_MS, stay(state))
      : enter(state, IDLE);
  // If the tab is at rest by then, that page was a new one after all.
  if (event.kind === 'tab-read' && event.time >= (state.deadline ?? Infinity))
    return event.tab.isLoading ? until(Infinity, stay(state)) : enter(state, IDLE);
  if (event.kind !== 'failed' || event.error.kind === 'cancelled') return stay(state);
  // No server has answered, so the loop is between the tab redirect and the browser's HSTS.
  if (event.error.kind !== 'loop') return enter(state, IDLE);
  return awaitErrorPage(state, load, { ...event, error: { kind: 'forbidden', detail: '' } });
}

// After a failure

function unserved(state: Navigation, load: Load, { address, detail, time }: Event<'unserved'>): Outcome {
  return moveOn(state, { ...load, entry: withoutCredentials(address) }, { kind: 'status', detail }, address, time);
}

function withFailure(load: Load, kind: NetworkError['kind']): Load {
  const address = addressKey(load.target);
  return { ...load, failed: [...load.failed.filter((one) => one.address !== address), { address, kind }] };
}

/** Tries the next secure address, or else asks. */
function moveOn(state: Navigation, before: Load, error: NetworkError, address: string, time: number): Outcome {
  const load = withFailure(before, error.kind);
  const target = error.kind === 'loop' || error.kind === 'forbidden' ? undefined : nextTry(load);
  if (target) return go(state, { ...load, target, since: time, connection: 'unchecked' }, time);
  if (isUnresolved(load)) return enter(state, { name: 'stopped', load });
  // A question about silence goes on by itself once the server answers. This server has answered, and still failed.
  const hasAnswered = error.kind === 'hang' && givesUpAt(load) === Infinity;
  return ask(
    state,
    before,
    isFailure(error.kind) && !hasAnswered ? error.kind : 'connection',
    address,
    time,
    error.detail,
  );
}

function go(state: Navigation, load: Load, time: number): Outcome {
  return wait({ ...state, startedAt: time }, 'waiting', load, time, { kind: 'go', load });
}

function ask(state: Navigation, load: Load, failure: Failure, address: string, time: number, detail = ''): Outcome {
  const question = { from: load.upgrade.from, to: secured(addressKey(address)), failure, method: load.method };
  const phase: Phase = { name: 'asked', question, unshown: { load, detail } };
  return enter({ ...state, startedAt: time }, phase, { kind: 'ask', load, question, detail });
}
