import { addressKey, hostIn, isSameSite, originIn } from '../navigation/addresses.js';
import type { PageEffect, PageEvent } from '../navigation/events.js';
import { step as stepLoad } from '../navigation/page-load.js';
import { countUpgrade, emptyReport, type PageReport } from '../navigation/page-report.js';
import type { Phase } from '../navigation/phases.js';
import { isErrorStatus } from '../navigation/status.js';
import type { TabEffect, TabEvent } from './events.js';
import { formAddressIn, formAfter } from './forms.js';
import type { TabState } from './state.js';

/** Every decision about a tab. `step` takes its state and an event, and gives the next state and what is to be done. */

export interface TabOutcome {
  state: TabState;
  effects: TabEffect[];
}

const MAX_REPORTS = 24;
/** Sign-in pages and trackers that redirect by a script or a `<meta>` do so within this time. */
const REDIRECT_MS = 6000;
/** By then, a question about the page that a probe has led to has come. */
const SIGN_IN_MS = 60_000;
/** Going back may show a page that sends the tab on again within this time. */
const SENT_BACK_MS = 10_000;

const outcome = (state: TabState, ...effects: TabEffect[]): TabOutcome => ({ state, effects });

export function step(state: TabState, event: TabEvent): TabOutcome {
  const { state: next, effects } = decide(state, event);
  const form = formAfter(next.form, state.navigation.phase, next.navigation.phase, event.time);
  return { state: form === next.form ? next : { ...next, form }, effects };
}

function decide(state: TabState, event: TabEvent): TabOutcome {
  const { time } = event;
  switch (event.kind) {
    case 'http-answer': {
      const answered = { ...state, httpAnswer: { address: addressKey(event.answer.address), time } };
      const { state: next, effects } = followLoad(answered, { kind: 'answered-http', time });
      return outcome(next, ...effects, { kind: 'check-consent', answer: event.answer });
    }
    case 'https-answer':
      if (state.navigation.phase.name === 'idle') return outcome(state);
      return outcome({ ...state, status: { address: addressKey(event.address), status: event.status } });
    case 'sent-on':
      return sentOn(state, event);
    case 'page-read':
      return pageRead(state, event);
    case 'noted':
      return outcome(withNote(state, event.document, event.change), {
        kind: 'repaint',
        isUrgent: event.isUrgent === true,
      });
    case 'deadline':
      return outcome(state);
    case 'form':
      return outcome({ ...state, form: event.form });
    case 'going-back': {
      const { origin, skips } = event;
      return outcome({ ...state, wentBack: { origin, skips, time } }, { kind: 'watch-clicks' });
    }
    case 'may-use-http': {
      const { load, bypassCache = false } = event;
      const { state: next, effects } = followLoad(state, { kind: 'falling-back', time, load });
      return outcome(next, ...effects, { kind: 'go-over-http', load, bypassCache });
    }
    default:
      return (event.revision ?? state.revision) === state.revision ? followLoad(state, event) : outcome(state);
  }
}

/** If "Go back" has just led to the same question again, it met a page that redirects, and must skip that too. Otherwise 0. */
export function pagesToSkip({ wentBack, navigation }: TabState, from: string, time: number): number {
  if (wentBack?.origin !== originIn(from) || time - wentBack.time >= SENT_BACK_MS) return 0;
  return (navigation.clickedAt ?? 0) < wentBack.time ? wentBack.skips + 1 : 0;
}

function followLoad(before: TabState, event: PageEvent): TabOutcome {
  const { state: navigation, effects } = stepLoad(before.navigation, event);
  const state = navigation === before.navigation ? before : { ...before, navigation, revision: before.revision + 1 };
  const action = event.kind === 'upgraded' && !state.form ? formAddressIn(navigation.phase) : undefined;
  return outcome(
    withSideFacts(state, event, effects),
    ...effectsOfPhases(before.navigation.phase, navigation.phase, event),
    ...effects.map((effect) => withDetails(effect, state, event.time)),
    ...(event.kind === 'question-shown' ? [{ kind: 'repaint', isUrgent: true } as const] : []),
    ...(action ? [{ kind: 'find-form', action } as const] : []),
  );
}

const needsStatus = ({ kind }: PageEffect): boolean => ['arrived', 'check-status', 'explain-error'].includes(kind);

function withSideFacts(state: TabState, event: PageEvent, effects: PageEffect[]): TabState {
  if (event.kind === 'question-shown') return { ...state, wentBack: undefined };
  if (event.kind === 'left-alone' && event.reason === 'portal-probe') return { ...state, probedAt: event.time };
  // A later load is the user's own, and not the network's answer to the probe.
  const isLater = event.kind === 'started' && event.time - (state.probedAt ?? Infinity) > REDIRECT_MS;
  if (isLater) return { ...state, probedAt: undefined };
  return state.status && effects.some(needsStatus) ? { ...state, status: undefined } : state;
}

function withDetails(effect: PageEffect, { status, probedAt }: TabState, time: number): TabEffect {
  if (effect.kind === 'ask') return { ...effect, isSignIn: probedAt !== undefined && time - probedAt < SIGN_IN_MS };
  const hasStatus = needsStatus(effect) && 'address' in effect && status?.address === addressKey(effect.address);
  return hasStatus ? { ...effect, status: status.status } : effect;
}

/** What belongs to a phase comes and goes with it. */
function effectsOfPhases(before: Phase, after: Phase, event: PageEvent): TabEffect[] {
  const effects: TabEffect[] = [];
  if (after.name === before.name) return effects;
  if (['idle', 'http', 'shown', 'stopped'].includes(after.name)) effects.push({ kind: 'forget-password' });
  if (before.name === 'waiting' || before.name === 'falling-back') effects.push({ kind: 'end-redirect' });
  if (before.name === 'browser-asking')
    effects.push({ kind: 'browser-has-asked', sent: event.kind === 'left-alone' ? event : undefined });
  if (after.name === 'browser-asking') effects.push({ kind: 'browser-asks', upgrade: after.load.upgrade });
  return effects;
}

/** A page that at once sends the tab on to another site was only a redirect, and has proved nothing about HTTP. */
function sentOn(state: TabState, { initiator, address, time }: TabEvent & { kind: 'sent-on' }): TabOutcome {
  const page = state.httpAnswer;
  if (!page || time - page.time > REDIRECT_MS) return outcome(state);
  if (!isSameSite(initiator, page.address) || isSameSite(address, page.address)) return outcome(state);
  return outcome(
    { ...state, httpAnswer: undefined },
    { kind: 'was-redirect', address: page.address, since: page.time },
  );
}

/** A load that began as `http:` shows a secure page. It counts unless its status is an error. */
function pageRead(state: TabState, event: TabEvent & { kind: 'page-read' }): TabOutcome {
  const { address, method, arrival, status, document } = event;
  const isError = isErrorStatus(status ?? 0);
  const host = arrival && !isError ? hostIn(arrival.upgrade.from) : undefined;
  const effects: TabEffect[] = host ? [{ kind: 'count-page', host }] : [];
  if (document === undefined) return outcome(state, ...effects);

  if (isError) effects.push({ kind: 'check-status', address, status });
  else if (arrival && !arrival.movedTo) effects.push({ kind: 'https-worked', upgrade: arrival.upgrade });
  if (!arrival && method === 'GET' && !isError) return outcome(state, ...effects);
  const noted = withNote(state, document, (report) => {
    if (host && !report.arrival) countUpgrade(report, host);
    Object.assign(report, { arrival, isFormResult: method !== 'GET', errorStatus: isError ? status : undefined });
  });
  return outcome(noted, ...effects, { kind: 'repaint', isUrgent: true });
}

function withNote(state: TabState, document: string, change: (report: PageReport) => unknown): TabState {
  const earlier = state.reports.find((entry) => entry.document === document);
  const report = earlier ? (JSON.parse(JSON.stringify(earlier.report)) as PageReport) : emptyReport();
  change(report);
  const others = state.reports.filter((entry) => entry !== earlier);
  return { ...state, reports: [...others, { document, report }].slice(-MAX_REPORTS) };
}
