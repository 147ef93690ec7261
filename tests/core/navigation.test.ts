import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { addRound, isLoop, loopPrefix, mayBecomeLoop, NO_ROUNDS } from '../../src/core/navigation/loops.js';
import { IDLE, step, tickDelay } from '../../src/core/navigation/page-load.js';
import { stepPart } from '../../src/core/navigation/parts.js';
import { forAll } from '../support/rulesets.js';

const FROM = 'http://a.org/p';
const TO = 'https://a.org/p';
const upgradeTo = (to = TO, nextTries = [], kind = 'sites') => ({ from: FROM, to, nextTries, source: { kind } });
const upgraded = (requestId = '1', upgrade = upgradeTo(), method = 'GET') => ({
  kind: 'upgraded',
  upgrade,
  method,
  requestId,
});
const failed = (address = TO, kind = 'connection', requestId = '1') => ({
  kind: 'failed',
  requestId,
  address,
  error: { kind, detail: '' },
});
const answered = (address = TO, requestId = '1') => ({ kind: 'answered', requestId, address });
const showing = (address, isErrorPage = false) => ({ kind: 'tick', tab: { address, isErrorPage, isLoading: false } });
const LOADING = { kind: 'tick', tab: { address: 'https://start.org/', isErrorPage: false, isLoading: true } };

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
const rounds = (count, round) => Array.from({ length: count }, (_, i) => round(String(i))).flat();

describe('a page load', () => {
  it('is counted once it is answered, and marks its page once that shows', () => {
    expect(run([upgraded(), LOADING]).kinds).toEqual([]);
    expect(run([upgraded(), answered(), LOADING, showing(TO)])).toMatchObject({
      kinds: ['count', 'mark-page'],
      state: { phase: IDLE.phase },
    });
  });

  it('gets no warning while the user still has the page before', () => {
    expect(
      run([upgraded(), failed(), showing('https://start.org/'), 6000, showing('https://start.org/'), showing(TO, true)])
        .kinds,
    ).toEqual([]);
  });

  it.each([
    ['a name that does not resolve', [failed(TO, 'unknown-host'), showing(TO, true)], []],
    ['a cancelled load', [failed(TO, 'cancelled'), showing(TO, true)], []],
    ['a computer that is offline', [failed(TO, 'blocked'), showing(TO, true)], []],
    ['another site that the server led to', [failed('https://b.org/'), showing('https://b.org/', true)], []],
    ['plain HTTP that the server led to', [failed('http://x.a.org/'), showing('http://x.a.org/', true)], []],
    ['another host of the same site', [failed('https://www.a.org/'), showing('https://www.a.org/', true)], ['warn']],
  ])('blames the upgrade rightly for %s', (_, events, kinds) => {
    expect(run([upgraded(), ...events]).kinds).toEqual(kinds);
  });

  it('names a bad certificate, whichever of its two events comes first', () => {
    const events = [failed(TO, 'tls'), { kind: 'error-page', failure: 'certificate' }];
    for (const order of [events, events.toReversed()])
      expect(run([upgraded(), ...order, showing(TO)]).effects).toMatchObject([{ warning: { failure: 'certificate' } }]);
  });

  it("never gives up on a form's server", () => {
    expect(run([upgraded('1', upgradeTo(), 'POST'), 3000, LOADING, 200_000, LOADING]).kinds).toEqual([]);
  });

  it('ends a loop of a page that rests, but not after "Try again", and not one of clicks', () => {
    const round = (id) => [upgraded(id), answered(TO, id), 1500];
    const warnings = (events) => run(events).kinds.filter((kind) => kind === 'warn').length;
    expect([warnings(rounds(4, round)), warnings(rounds(5, round))]).toEqual([0, 1]);
    const again = [{ kind: 'warning-shown' }, { kind: 'retrying' }, ...rounds(20, (id) => round(`b${id}`))];
    expect(warnings([...rounds(5, round), ...again])).toBe(1);
    expect(
      warnings(rounds(20, (id) => [upgraded(id), { kind: 'user-started', requestId: id }, answered(TO, id)])),
    ).toBe(0);
  });

  it('takes any events in any order: it sends the tab to plain HTTP only to have it upgraded, and always comes to rest', () => {
    const addresses = fc.constantFrom(FROM, TO, 'https://www.a.org/p', 'https://b.org/');
    const ids = fc.constantFrom('1', '2');
    const upgrade = fc.constantFrom(
      upgradeTo(),
      upgradeTo('https://b.org/', [TO, 'https://www.a.org/p']),
      upgradeTo(TO, [], 'try'),
    );
    const event = fc.oneof(
      fc.record({
        kind: fc.constantFrom('navigating', 'upgraded', 'upgraded', 'browser-asks'),
        upgrade,
        requestId: ids,
        method: fc.constantFrom('GET', 'POST'),
      }),
      fc.record({
        kind: fc.constantFrom('sent', 'redirected', 'answered', 'committed', 'user-started'),
        requestId: ids,
        address: addresses,
      }),
      fc
        .tuple(addresses, fc.constantFrom('connection', 'tls', 'cancelled', 'unknown-host', 'loop'), ids)
        .map((all) => failed(...all)),
      fc.record({ kind: fc.constantFrom('error-page', 'warning-shown', 'retrying') }),
      fc.tuple(addresses, fc.boolean()).map((all) => showing(...all)),
      fc.constant(LOADING),
    );
    const timed = fc.tuple(event, fc.constantFrom(-900, -5, 0, 10, 10, 600, 3000, 20_000));
    const seen = new Set();
    forAll(
      [fc.array(timed, { maxLength: 40, size: 'max' })],
      (events) => {
        let [state, time] = [IDLE, 1e6];
        for (const [one, pause] of events) {
          const before = state;
          const outcome = step(before, { ...one, time: (time += pause) });
          state = outcome.state;
          seen.add(state.phase.name);
          for (const effect of outcome.effects) {
            if (effect.kind === 'go' && !effect.address.startsWith('https:'))
              expect([effect.address, before.phase.isRestarted, state.phase.isRestarted]).toEqual([FROM, false, true]);
            if (effect.kind === 'go') expect(before.phase.load?.failed ?? []).not.toContain(effect.address);
            if (effect.kind === 'warn' && before.phase.name === 'warned')
              expect(one.kind).toMatch(/navigating|upgraded/);
          }
          // The same event again does nothing more.
          const repeated = step(state, { ...one, time }).effects.map(({ kind }) => kind);
          if (one.kind !== 'tick') expect(repeated.filter((kind) => kind !== 'stop-request')).toEqual([]);
        }
        for (let ticks = 0; ticks < 12; ticks++) state = step(state, { ...LOADING, time: (time += 200_000) }).state;
        expect(tickDelay(state)).toBeUndefined();
      },
      1500,
    );
    expect(seen.size).toBe(7);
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

describe('a part of a page', () => {
  function kindsAfter(start, events) {
    let { part, effects } = stepPart(undefined, { kind: 'upgraded', from: FROM, time: 0, ...start });
    for (const event of events) {
      const outcome = stepPart(part, { time: 9000, ...event });
      [part, effects] = [outcome.part, [...effects, ...outcome.effects]];
    }
    return effects.map(({ kind }) => kind).join();
  }
  const waiting = (isPageLoading) => ({ kind: 'tick', isPageLoading });

  it.each([
    ['an answer that comes twice', true, [answered(), answered()], 'count'],
    ['a failure', true, [failed()], 'note-failure'],
    ['a block by another extension', true, [failed(TO, 'blocked')], ''],
    ['a name that does not resolve', true, [failed(TO, 'unknown-host')], ''],
    ["a rule's host that does not resolve", true, [failed('https://b.org/', 'unknown-host')], 'note-failure'],
    ['silence that holds the page up', true, [waiting(true), waiting(true), failed()], 'note-failure'],
    ['a late answer', true, [waiting(true), answered()], 'note-failure,retract-failure,count'],
    ['a request that is left open', true, [waiting(false)], ''],
    ['an answer that may have been missed', false, [waiting(true), answered()], 'count'],
    ['a loop', true, rounds(4, () => ({ kind: 'upgraded', from: FROM, isHeard: true })), 'note-failure,stop-loop'],
  ])('is noted rightly after %s', (_, isHeard, events, kinds) => {
    expect(kindsAfter({ isHeard }, events)).toBe(kinds);
  });

  it.each([
    ['no sign of it', [waiting(false)], 'note-plain'],
    ['no sign of it so far', [{ ...waiting(false), time: 100 }, answered()], 'count'],
    ['no sign of it on a slow page', [waiting(true), waiting(false)], 'note-failure,retract-failure,note-plain'],
    ["the browser's word", [{ kind: 'confirmed' }, waiting(false), answered()], 'count'],
    ['a failure of HTTPS', [failed()], 'note-failure'],
    ['a failure of HTTP', [failed(FROM)], 'note-plain'],
    ['a block by another extension', [failed(FROM, 'blocked')], ''],
    ["its frame's loop", [failed(FROM, 'loop')], 'note-failure'],
  ])('whose upgrade is in doubt is noted rightly after %s', (_, events, kinds) => {
    expect(kindsAfter({ isHeard: true, isInDoubt: true }, events)).toBe(kinds);
  });
});
