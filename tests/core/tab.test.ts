import { describe, expect, it } from 'vitest';
import { NEW_TAB } from '../../src/core/tab/state.js';
import { pagesToSkip, step } from '../../src/core/tab/step.js';

const upgraded = (host, time) => {
  const upgrade = { from: `http://${host}/`, to: `https://${host}/`, source: { kind: 'try' }, nextTries: [] };
  return { kind: 'upgraded', time, upgrade, method: 'GET', isForeign: true, isProxied: false };
};
const committed = (host, time) => ({ kind: 'committed', time, address: `https://${host}/`, isRedirected: false });
const after = (state, ...events) => events.reduce((now, event) => step(now, event).state, state);

it("drops an effect's answer about a load that is over", () => {
  const first = after(NEW_TAB, upgraded('a.org', 1), committed('a.org', 2));
  const second = after(first, upgraded('b.org', 3), committed('b.org', 4));
  const answer = { kind: 'unserved', time: 5, revision: first.revision, address: 'https://a.org/', detail: '' };
  expect([first, second].map((state) => step(state, answer).effects.map(({ kind }) => kind))).toEqual([['ask'], []]);
});

it('leaves the state that it is given as it was', () => {
  const note = { kind: 'noted', time: 1, document: 'a', change: (report) => report.total++ };
  const once = after(NEW_TAB, note);
  expect([after(once, note), once].map(({ reports }) => reports[0].report.total)).toEqual([2, 1]);
});

it("takes its own decision to fall back, though the browser's clock is ahead of its own", () => {
  const waiting = after(NEW_TAB, upgraded('a.org', 100.5));
  const { load } = waiting.navigation.phase;
  expect(after(waiting, { kind: 'may-use-http', time: 100, load }).navigation.phase.name).toBe('falling-back');
});

it('skips one more page each time that "Go back" leads to the same question, and none for another or a later one', () => {
  const wentBack = (skips) => after(NEW_TAB, { kind: 'going-back', time: 1000, origin: 'http://a.org', skips });
  expect([0, 1, 2].map((skips) => pagesToSkip(wentBack(skips), 'http://a.org/page', 2000))).toEqual([1, 2, 3]);
  expect(pagesToSkip(wentBack(1), 'http://b.org/page', 2000)).toBe(0);
  expect(pagesToSkip(wentBack(1), 'http://a.org/page', 60_000)).toBe(0);
});

describe('a reload of the error page that begins just before the question shows', () => {
  const address = 'https://a.org/';
  const read = (time, tab) => ({ kind: 'tab-read', time, tab: { isErrorPage: false, isLoading: false, ...tab } });
  const errorPage = (time) => read(time, { address, isErrorPage: true });
  const questionPage = (time, isLoading) => read(time, { address: 'chrome-extension://upshift/', isLoading });
  const reload = (time) => ({ kind: 'started', time, address });
  const failure = { kind: 'failed', time: 2, address, error: { kind: 'certificate', detail: '' } };
  const asked = after(NEW_TAB, upgraded('a.org', 1), failure, errorPage(3), reload(4));
  const shown = (isBeside) => ({
    kind: 'question-shown',
    time: 5,
    question: asked.navigation.phase.question,
    isBeside,
  });
  const asksAgain = (...events) =>
    step(after(asked, ...events), errorPage(9000)).effects.some(({ kind }) => kind === 'ask');

  it('brings the question again if it takes its place', () => {
    expect(asksAgain(shown(false), questionPage(6, true))).toBe(true);
  });

  it('leaves the error page to a user who opens it from a question that has stayed', () => {
    expect(asksAgain(shown(false), questionPage(6, true), questionPage(7, false), reload(8))).toBe(false);
    expect(asksAgain(questionPage(5, false), shown(false), reload(7))).toBe(false);
  });

  it('opens no second question beside the tab', () => {
    expect(asksAgain(shown(true))).toBe(false);
  });
});
