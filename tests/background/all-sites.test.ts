import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { play, playScene, traceOf, withText } from '../support/fake/traces.js';
import { FAKES, World } from '../support/fake/world.js';

const DAY_MS = 864e5;
const sample = (version) => JSON.parse(readFileSync(`tests/formats/storage-${version}.json`, 'utf8'));
const playOn = (world, host, scene, options) =>
  playScene(world, scene, { ...options, change: (trace) => withText(trace, 'listed.org', host) });
const isTried = async (world) => (await world.destination('http://new.org/')) === 'https://new.org/';

describe.each(FAKES)('the level "All sites" in %s', (name) => {
  it('is that of a new install, and not of settings of versions 1 and 2', async () => {
    expect(await isTried(await World.start(name))).toBe(true);
    for (const version of [1, 2]) {
      const world = await World.start(name, { storage: { local: sample(version) } });
      expect(await isTried(world)).toBe(false);
      await world.send('setLevel', { level: 'all' });
      expect(await isTried(world)).toBe(true);
    }
  });

  it('can be locked, and a wrong value is reported while the other keys hold', async () => {
    const locked = await World.start(name, { storage: { local: sample(2), managed: { askBeforeHttp: true } } });
    await expect(locked.send('setLevel', { level: 'known' })).rejects.toThrow('locked');
    expect(await isTried(locked)).toBe(true);
    const wrong = await World.start(name, { storage: { managed: { askBeforeHttp: 'no', exclusions: ['a.org'] } } });
    expect((await wrong.send('options')).problems).toEqual([expect.stringContaining('askBeforeHttp')]);
    expect([await isTried(wrong), await wrong.destination('http://a.org/')]).toEqual([true, 'http://a.org/']);
  });

  it('goes on without a damaged site list', async () => {
    const whole = readFileSync(join((await World.start(name)).folder, 'rules/sites.bin'));
    const world = await World.start(name, { files: { 'rules/sites.bin': whole.with(40, whole[40] ^ 1) } });
    expect([await isTried(world), await world.destination('http://old.org/')]).toEqual([true, 'https://old.org/']);
  });

  it('asks calmly, within 8 seconds, about an unknown host whose port is silent', async () => {
    const world = await World.start(name);
    const trace = withText(traceOf(name, 'silent'), 'listed.org', 'new.org');
    const request = trace.find(({ event }) => event === 'webRequest.onBeforeRequest');
    const deadline = { at: request.at + 7000, act: () => undefined };
    await play(world, world.openTab(), [...trace.filter(({ at }) => at < deadline.at), deadline]);
    expect(world.warnings()).toMatchObject([{ failure: 'hang', unknown: 'yes' }]);
  });

  it('asks about an error page whose load woke the background, and which is slow to tell its status', async () => {
    const world = await World.start(name);
    world.answerOfPage = () => new Promise((resolve) => world.clock.set(world, () => resolve(503), 400));
    world.servers.push(() => new Response('', { status: 503 }));
    world.stop();
    // Each event comes a moment after the browser has stamped it, and the one with the status is missed.
    const trace = withText(traceOf(name, 'works'), 'listed.org', 'new.org')
      .filter(({ event }) => event !== 'webRequest.onHeadersReceived')
      .map((entry) => ({ ...entry, at: entry.at + 100 }));
    await play(world, world.openTab(), trace);
    await world.clock.advance(2000);
    expect(world.warnings()).toMatchObject([{ failure: 'status', unknown: 'yes' }]);
  });

  it('keeps an answer for 30 days from the last visit', async () => {
    const world = await World.start(name);
    await world.send('addException', { host: 'new.org', until: 'unused' });
    await world.clock.advance(20 * DAY_MS);
    const visit = { tabId: world.openTab(), requestId: '1', type: 'main_frame', url: 'http://new.org/' };
    await world.fire('webRequest.onResponseStarted', { ...visit, statusCode: 200 });
    await world.clock.advance(20 * DAY_MS);
    expect(await isTried(world)).toBe(false);
    await world.clock.advance(11 * DAY_MS);
    expect(await isTried(world)).toBe(true);
  });

  describe('remembers sites that worked', () => {
    const remember = (world, value = true) => world.send('setFlag', { flag: 'rememberSites', value });
    async function isKnown(world, host) {
      await playOn(world, host, 'refused');
      return world.warnings().at(-1).unknown === undefined;
    }

    it('only when asked to, without their names, and until it is switched off', async () => {
      const world = await World.start(name);
      await playOn(world, 'early.org', 'works');
      await remember(world);
      await playOn(world, 'bank.org', 'works');
      expect(JSON.stringify(world.storage.local)).not.toContain('bank.org');
      expect(await world.send('exportSettings')).not.toContain('layers');
      expect([await isKnown(world, 'bank.org'), await isKnown(world, 'early.org')]).toEqual([true, false]);
      await remember(world, false);
      expect(world.storage.local.workedSites).toBeUndefined();
    });

    it('but none of a private window', async () => {
      const world = await World.start(name);
      await remember(world);
      await world.wake(true);
      await playOn(world, 'bank.org', 'works', { incognito: true });
      expect(world.storage.local.workedSites).toBeUndefined();
    });

    it('and reports a damaged record, which it leaves as it is', async () => {
      const workedSites = { formatVersion: 1, layers: 'lost' };
      const world = await World.start(name, { storage: { local: { ...sample(3), workedSites } } });
      await playOn(world, 'bank.org', 'works');
      expect([await isKnown(world, 'bank.org'), world.storage.local.workedSites]).toEqual([false, workedSites]);
      expect((await world.send('options')).problems).toEqual([expect.stringContaining('sites that worked')]);
    });

    it('in what format version 3 stored', async () => {
      const faults = { 'managed.get': () => new Promise(() => undefined) };
      const world = await World.start(name, { storage: { local: sample(3) }, faults });
      expect(await isKnown(world, 'bank.org')).toBe(true);
      expect(await world.send('options')).toMatchObject({
        problems: [],
        flags: { showBadge: false, rememberSites: true },
        allowances: [{ host: 'small.org', lifetime: { renews: true } }],
      });
      await expect(world.send('setLevel', { level: 'known' })).rejects.toThrow('locked');
    });
  });
});
