import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { newLoad } from '../../src/core/navigation/load.js';
import { addRound, isLoop, loopPrefix, mayBecomeLoop, NO_ROUNDS } from '../../src/core/navigation/loops.js';
import { step } from '../../src/core/navigation/page-load.js';
import { endingOf } from '../../src/core/navigation/subresources.js';
import { IDLE } from '../../src/core/navigation/phases.js';
import { forAll } from '../support/rulesets.js';

const FROM = 'http://a.org/p';
const TO = 'https://a.org/p';
const TWIN = 'https://www.a.org/p';
const upgradeTo = (to = TO, nextTries = [], kind = 'sites') => ({ from: FROM, to, nextTries, source: { kind } });
const UNKNOWN = upgradeTo(TO, [], 'try');
const upgraded = (upgrade = upgradeTo(), more = {}) => ({
  ...{ kind: 'upgraded', upgrade, method: 'GET', isForeign: true, isProxied: false },
  ...more,
});
const failed = (address = TO, kind = 'connection') => ({ kind: 'failed', address, error: { kind, detail: '' } });
const committed = (address = TO) => ({ kind: 'committed', address, isRedirected: false });
const showing = (address, isErrorPage = false) => ({
  kind: 'tab-read',
  tab: { address, isErrorPage, isLoading: false },
});
const LOADING = { kind: 'tab-read', tab: { address: 'https://start.org/', isErrorPage: false, isLoading: true } };
const failing = (address = TO, kind = 'connection') => [failed(address, kind), showing(address, true)];

/** A number among the events is a pause in milliseconds. */
function run(events) {
  let [state, time] = [IDLE, 1e6];
  const effects = [];
  for (const event of events) {
    time += typeof event === 'number' ? event : 10;
    if (typeof event === 'number') continue;
    const outcome = step(state, { ...event, time });
    state = outcome.state;
    effects.push(...outcome.effects.filter(({ kind }) => kind !== 'watch-clicks'));
  }
  return { state, effects, kinds: effects.map(({ kind }) => kind) };
}
const rounds = (count, round) => Array.from({ length: count }, (_, i) => round(i)).flat();

/** Looks at a tab that stays silent at each deadline. Gives the seconds until the question, and the number of looks. */
function waitOut(first) {
  let { state } = step(IDLE, { ...first, time: 1e6 });
  for (let looks = 1; state.deadline !== undefined; looks++) {
    const time = state.deadline;
    const outcome = step(state, { ...LOADING, time });
    if (outcome.effects.some(({ kind }) => kind === 'ask')) return { seconds: (time - 1e6) / 1000, looks };
    state = outcome.state;
  }
  return undefined;
}

describe('a page load', () => {
  it('arrives once its page shows, also if only a look finds that', () => {
    expect(run([upgraded(), 600, LOADING]).kinds).toEqual([]);
    for (const end of [committed(), showing(TO)])
      expect(run([upgraded(), 600, end, end]).effects).toMatchObject([{ kind: 'arrived', arrival: { by: 'upshift' } }]);
  });

  it('gets its question again if a reload of the error page has kept that from showing', () => {
    const reloaded = [upgraded(), ...failing(), { kind: 'started', address: TO }, failed()];
    const errorPage = showing(TO, true);
    const [first, second] = run([...reloaded, errorPage, 3000, LOADING, 3000, errorPage, 3000, errorPage]).effects;
    expect([first.kind, second]).toEqual(['ask', first]);
    expect(run([...reloaded, 3000, errorPage, 3000, errorPage]).kinds).toEqual(['ask', 'ask']);
    const hasStayed = [{ kind: 'question-shown', question: first.question }, showing('chrome-extension://upshift/')];
    expect(run([...reloaded, ...hasStayed, 3000, errorPage]).kinds).toEqual(['ask']);
    expect(run([...reloaded, 3000, showing(TO)]).kinds).toEqual(['ask']);
  });

  it('gets no question while the user still has the page before', () => {
    const before = showing('https://start.org/');
    expect(run([upgraded(), failed(), before, 16_000, before, showing(TO, true)]).kinds).toEqual([]);
  });

  it.each([
    ['an error that Upshift has never seen', failing(TO, 'other'), ['ask']],
    ['another host of the same site', failing(TWIN), ['ask']],
    ['a name that does not resolve', failing(TO, 'unknown-host'), []],
    ['a cancelled load', [failed(TO, 'cancelled'), 600, showing('https://start.org/')], []],
    ['a computer that is offline', failing(TO, 'blocked'), []],
    ['another site that the server led to', failing('https://b.org/'), []],
    ['plain HTTP that the server led to', failing('http://x.a.org/'), []],
    ['an error page whose cause was missed', [600, showing(TO, true)], ['explain-error']],
    ['a reload once the network is back', [...failing(TO, 'blocked'), 60_000, ...failing()], ['ask']],
    ['a reload once the name resolves', [...failing(TO, 'unknown-host'), 60_000, ...failing()], ['ask']],
    ['a reload that works', [...failing(TO, 'blocked'), { kind: 'started', address: TO }, committed()], ['arrived']],
  ])('leads on, or rightly not, after %s', (_, events, kinds) => {
    expect(run([upgraded(), ...events]).kinds).toEqual(kinds);
  });

  it('asks about a name that a proxy does not resolve, as that may be a closed port', () => {
    expect(run([upgraded(UNKNOWN, { isProxied: true }), ...failing(TO, 'unknown-host')]).kinds).toEqual(['ask']);
  });

  it('names a bad certificate, whichever of its two events comes first', () => {
    const events = [failed(TO, 'tls'), failed(TO, 'certificate')];
    for (const order of [events, events.toReversed()])
      expect(run([upgraded(), ...order, showing(TO, true)]).effects).toMatchObject([
        { question: { failure: 'certificate' } },
      ]);
  });

  it('tries the twin before it asks, but never sends a form again as a GET', () => {
    const upgrade = upgradeTo(TO, [TWIN], 'try');
    expect(run([upgraded(upgrade), ...failing(), ...failing(TWIN)]).effects).toMatchObject([
      { kind: 'go', load: { target: TWIN, entry: TO } },
      { kind: 'ask' },
    ]);
    expect(run([upgraded(upgrade, { method: 'POST' }), ...failing()]).effects).toMatchObject([
      { kind: 'ask', question: { method: 'POST' } },
    ]);
  });

  it('takes the late report of an error page for no arrival', () => {
    const toTwin = [upgraded(upgradeTo(TO, [TWIN], 'try')), ...failing(), committed(TO)];
    expect(run(toTwin)).toMatchObject({ kinds: ['go'], state: { phase: { name: 'waiting' } } });
    const toHttp = [{ kind: 'falling-back', load: { ...newLoad(upgradeTo(), 1e6), entry: TO } }, committed(TO)];
    const phaseAfter = (...more) => run([...toHttp, ...more]).state.phase.name;
    expect([phaseAfter(600, showing(TO)), phaseAfter(11_000, showing(TO))]).toEqual(['falling-back', 'idle']);
  });

  it('takes the page before a slow reload for no arrival', () => {
    const toTwin = [upgraded(upgradeTo(TO, [TWIN], 'try')), ...failing(), 900, showing(TO)];
    expect(run([...toTwin, ...failing(TWIN)]).kinds).toEqual(['go', 'ask']);
  });

  it('tries the twin also when HTTPS gives only errors', () => {
    const unserved = (address) => [committed(address), { kind: 'unserved', address, detail: 'HTTP 503' }];
    const { effects } = run([upgraded(upgradeTo(TO, [TWIN], 'try')), ...unserved(TO), ...unserved(TWIN)]);
    expect(effects.filter(({ kind }) => kind !== 'arrived')).toMatchObject([
      { kind: 'go', load: { target: TWIN } },
      { kind: 'ask', question: { failure: 'status', to: TWIN } },
    ]);
  });

  it("waits longer for a known host than for an unknown one, with three looks, and for a form's server for ever", () => {
    expect(waitOut(upgraded(UNKNOWN))).toEqual({ seconds: 6.5, looks: 3 });
    expect(waitOut(upgraded())).toEqual({ seconds: 15, looks: 3 });
    expect(waitOut(upgraded(UNKNOWN, { method: 'POST' }))).toBeUndefined();
  });

  it('says that the browser forbids HTTP when the way back loops before any server has answered', () => {
    const back = { kind: 'falling-back', load: newLoad(upgradeTo(), 1e6) };
    expect(run([back, ...failing(TO, 'loop')]).effects).toMatchObject([{ question: { failure: 'forbidden' } }]);
    expect(run([back, { kind: 'answered-http' }, ...failing(TO, 'loop')]).kinds).toEqual([]);
  });

  describe('that goes back to HTTP', () => {
    const asks = (events) => run(events).kinds.filter((kind) => kind === 'ask').length;
    const round = (rest, first = upgraded()) => [first, committed(), rest];

    it('is stopped in its fifth round if its page shows for under two seconds', () => {
      expect([4, 5].map((count) => asks(rounds(count, () => round(1500))))).toEqual([0, 1]);
    });

    it('is left alone, and called bouncing, if its page shows for longer', () => {
      const { effects } = run(rounds(20, () => round(3000)));
      expect(new Set(effects.map(({ kind }) => kind))).toEqual(new Set(['arrived']));
      expect([effects[0].arrival.isBouncing, effects.at(-1).arrival.isBouncing]).toEqual([false, true]);
    });

    it('is no loop if a person starts each round, or sends one form after another', () => {
      expect(asks(rounds(20, () => [upgraded(), { kind: 'user-started' }, committed()]))).toBe(0);
      expect(asks(rounds(20, () => round(5000, upgraded(UNKNOWN, { method: 'POST' }))))).toBe(0);
    });

    it('is no loop while a server leads it through one address after another', () => {
      const hop = (i) => upgraded({ ...upgradeTo(`${TO}${i}`), from: `${FROM}${i}` });
      expect(run([...rounds(12, hop), committed(`${TO}11`)]).kinds).toEqual(['arrived']);
    });
  });

  it('takes any events in any order: it never goes to HTTP by itself, tries no address twice, and comes to rest', () => {
    const address = fc.constantFrom(FROM, TO, TO, TWIN, 'https://b.org/');
    const upgrade = fc.constantFrom(upgradeTo(), upgradeTo('https://b.org/', [TO, TWIN]), UNKNOWN);
    const method = fc.constantFrom('GET', 'GET', 'POST');
    const error = fc.constantFrom('connection', 'tls', 'cancelled', 'unknown-host', 'loop', 'other', 'hang', 'empty');
    const event = fc.oneof(
      fc.tuple(upgrade, method).map(([one, verb]) => upgraded(one, { method: verb })),
      fc.record({ kind: fc.constantFrom('started', 'browser-asks'), address: fc.constant(FROM), upgrade }),
      fc.record({
        kind: fc.constantFrom('committed', 'left-alone', 'user-started', 'answered-http', 'unserved'),
        address,
        method,
      }),
      fc.tuple(address, error).map((all) => failed(...all)),
      fc.record({ kind: fc.constantFrom('retrying', 'falling-back'), load: upgrade.map((one) => newLoad(one, 1e6)) }),
      fc.tuple(address, fc.boolean()).map((all) => showing(...all)),
      fc.constant(LOADING),
    );
    const timed = fc.tuple(event, fc.constantFrom(-900, -5, 0, 10, 10, 600, 3000, 20_000));
    const seen = new Set();
    forAll(
      [fc.array(timed, { maxLength: 40, size: 'max' })],
      (events) => {
        let [state, time] = [IDLE, 1e6];
        for (const [one, pause] of events) {
          const outcome = step(state, { ...one, time: (time += pause) });
          state = outcome.state;
          seen.add(state.phase.name);
          for (const { load } of outcome.effects.filter(({ kind }) => kind === 'go')) {
            expect(load.target).toMatch(/^https:/);
            // Only a try that Chrome has cut short is sent to the same address again.
            const isCutShort = one.error?.kind === 'hang';
            if (!isCutShort) expect(load.failed.map((each) => each.address)).not.toContain(load.target);
            expect(load.method).toBe('GET');
          }
        }
        for (let looks = 0; looks < 12; looks++) state = step(state, { ...LOADING, time: (time += 200_000) }).state;
        expect(state.deadline).toBeUndefined();
      },
      1500,
    );
    expect(seen.size).toBe(10);
  });
});

describe('a loop', () => {
  const after = (addresses, rest) =>
    addresses.reduce((all, address, i) => addRound(all, address, 1e6 + i * rest), NO_ROUNDS);
  const numbered = (count, start) => Array.from({ length: count }, (_, i) => start + i);

  it.each([
    ['a changing query', numbered(8, 'http://a.org/x?'), 100, true],
    ['two hosts in turn', rounds(8, () => ['http://a.org/', 'http://b.org/']), 100, true],
    ['a slide show', numbered(20, 'http://a.org/'), 1000, false],
    ['a long way through many hosts', numbered(20, 'http://a').map((start) => `${start}.org/`), 100, false],
    ['a page that refreshes itself each minute', rounds(20, () => FROM), 60_000, false],
  ])('is told from %s', (_, addresses, rest, wanted) => {
    expect(isLoop(after(addresses, rest))).toBe(wanted);
  });

  it.each([
    ['one address twice', [FROM, FROM], 3000, true],
    ['two addresses in quick succession', numbered(2, 'http://a.org/'), 100, true],
    ["a reader's way through a site's own http: links", numbered(9, 'http://a.org/'), 3000, false],
  ])('is suspected, or not, after %s', (_, addresses, rest, wanted) => {
    expect(mayBecomeLoop(after(addresses, rest))).toBe(wanted);
  });

  it('is ended by blocking what its addresses share', () => {
    expect(loopPrefix(after(numbered(8, 'http://a.org/x?'), 1))).toBe('http://a.org/x?');
    expect(loopPrefix(after(['http://a.org/x', 'http://a.org/y'], 1))).toBe('http://a.org/');
  });
});

it.each([
  ['a refusal', TO, 'connection', 'failed'],
  ['a timeout, however late', TO, 'hang', 'failed'],
  ["its frame's loop", FROM, 'loop', 'failed'],
  ["a rule's host that does not resolve", 'https://b.org/', 'unknown-host', 'failed'],
  ['its own name that does not resolve', TO, 'unknown-host', 'neither'],
  ['a block by another extension', TO, 'blocked', 'neither'],
  ['a failure of HTTP', FROM, 'connection', 'neither'],
  ['an answer that the page drops', TO, 'cancelled', 'worked'],
])('judges the HTTPS of a part after %s', (_, address, kind, wanted) => {
  expect(endingOf('a.org', address, { kind })).toBe(wanted);
});
