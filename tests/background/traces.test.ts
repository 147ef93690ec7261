import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { listenersFor } from '../support/fake/api.js';
import { play, playScene, traceOf, withText } from '../support/fake/traces.js';
import { FAKES, World } from '../support/fake/world.js';

const WARNINGS = {
  refused: 'connection',
  'not TLS': 'tls',
  'bad certificate': 'certificate',
  silent: 'hang',
  'typed and silent': 'hang',
  "server's loop": 'loop',
  "script's loop": 'loop',
  form: 'connection',
};
const QUIET = ['works', 'download', 'not found'];

describe.each(FAKES)("on %s's recorded events, the background", (name) => {
  it.each(Object.entries(WARNINGS))('warns once when HTTPS is: %s', async (scene, failure) => {
    const world = await World.start(name);
    await playScene(world, scene, { wait: 60_000 });
    expect(world.warnings()).toMatchObject([
      { failure, from: 'http://listed.org/page', to: 'https://listed.org/page' },
    ]);
  });

  it.each(QUIET)('leaves the tab alone, and stops looking at it: %s', async (scene) => {
    const world = await World.start(name);
    await playScene(world, scene, { wait: 60_000 });
    expect([world.orders, world.fetched, world.clock.timers.size]).toEqual([[], [], 0]);
  });

  it('hears of secure images only around a plain page, as each event slows a page', async () => {
    const world = await World.start(name);
    const image = { url: 'https://listed.org/a.png', type: 'image' };
    const heard = () =>
      ['BeforeRequest', 'SendHeaders', 'HeadersReceived', 'ResponseStarted', 'Completed', 'ErrorOccurred'].filter(
        (event) => listenersFor(world.workers[0].run.listeners, `webRequest.on${event}`, image).length > 0,
      );
    const tabId = await playScene(world, 'works');
    expect(heard()).toEqual([]);
    const page = { tabId, requestId: 'plain', type: 'main_frame', url: 'http://none.test/' };
    for (const event of ['onBeforeRequest', 'onSendHeaders']) await world.fire(`webRequest.${event}`, page);
    expect(heard()).toEqual(['ResponseStarted', 'ErrorOccurred']);
    await world.clock.advance(21_000);
    expect(heard()).toEqual([]);
  });

  it('asks again if a reload of the error page has displaced its question', async () => {
    const world = await World.start(name);
    const tabId = await playScene(world, 'refused');
    const reload = { tabId, url: 'https://listed.org/page', type: 'main_frame', requestId: 'reload' };
    for (const event of ['webNavigation.onBeforeNavigate', 'webRequest.onBeforeRequest'])
      await world.fire(event, reload);
    // What each browser has of its error page.
    const top = { frameId: 0, url: reload.url, errorOccurred: true };
    await world.changeTab(tabId, {
      status: 'complete',
      url: reload.url,
      favIconUrl: 'chrome://global/skin/icons/info.svg',
      top,
    });
    expect(world.warnings()).toHaveLength(1);
    await world.clock.advance(60_000);
    expect([world.warnings().length, world.clock.timers.size]).toEqual([2, 0]);
  });

  it('counts no upgrade that failed', async () => {
    const world = await World.start(name);
    await playScene(world, 'refused');
    const tabId = await playScene(world, 'bad certificate');
    expect(await world.send('popup', { tabId })).toMatchObject({ tabCount: 0, stats: { total: 0 } });
  });

  it('lets a server take its time once a second request has reached it', async () => {
    const world = await World.start(name);
    world.servers.push(() => new Response(null, { status: 404 }));
    await playScene(world, 'silent', { wait: 200_000 });
    expect(world.warnings()).toEqual([]);
    expect(world.fetched).toMatchObject([
      { url: 'https://listed.org/favicon.ico', method: 'HEAD', credentials: 'omit' },
    ]);
  });

  it('waits as long as the browser does for whoever tries again after a hang', async () => {
    const world = await World.start(name);
    const tabId = await playScene(world, 'silent', { wait: 20_000 });
    await world.send('warning', world.question(tabId));
    await world.send('resume', { ...world.question(tabId), over: 'https' });
    await play(world, tabId, traceOf(name, 'silent'));
    await world.clock.advance(300_000);
    expect(world.warnings()).toHaveLength(1);
  });

  it('puts a password from the address in no address or storage of its own', async () => {
    const world = await World.start(name);
    const change = (trace) => withText(trace, '//listed.org', '//bob:secret@listed.org');
    const tabId = await playScene(world, 'refused', { change });
    expect(world.warnings()).toHaveLength(1);
    expect(await world.destination('http://bob:secret@hooked.test/a/b/')).toBe('http://bob:secret@hooked.test/a/b/');
    expect(world.everythingHeld() + JSON.stringify(world.orders)).not.toContain('secret');
    expect((await world.send('warning', world.question(tabId))).address).toBe('http://bob:secret@listed.org/page');
    expect((await world.send('warning', world.question(tabId))).address).toBeUndefined();
  });

  it('leaves nothing of a private window once it has closed', async () => {
    const world = await World.start(name);
    const tabId = world.openTab(undefined, { incognito: true });
    await world.wake(true);
    await play(world, tabId, traceOf(name, 'form'));
    await world.clock.advance(1000);
    await world.send('exclude', { sites: ['plain.test'], until: 'always' }, { isPrivate: true });
    await world.send('addException', { host: 'wild.test', until: 'tab', tabId }, { isPrivate: true });
    expect(await world.destination('http://plain.test/', { tabId, incognito: true })).toBe('http://plain.test/');
    expect(world.warnings()).toHaveLength(1);
    await world.clock.advance(60_000);
    await world.closeTab(tabId);
    expect(world.everythingHeld()).not.toMatch(/hunter2|listed\.org|plain\.test|wild\.test/);
  });

  it('takes events that come twice, late or out of order, a closed tab, and a stop between any two', async () => {
    const MISHAPS = ['twice', 'late', 'swapped', 'lost', 'stop', 'stop', 'close'];
    const mishaps = fc.array(fc.tuple(fc.constantFrom(...MISHAPS), fc.nat()), { minLength: 1, maxLength: 5 });
    let warned = 0;
    const holds = async (scene, planned) => {
      const world = await World.start(name);
      await world.send('exclude', { sites: ['kept.test'], until: 'always' });
      if (QUIET.includes(scene)) world.servers.push(() => new Response('The front page'));
      const [tabId, trace] = [world.openTab(), traceOf(name, scene)];
      const acts = { stop: () => world.stop(), close: () => world.tabs.has(tabId) && world.closeTab(tabId) };
      for (const [mishap, number] of planned) {
        const i = number % trace.length;
        const entry = trace[i];
        if (acts[mishap]) trace.splice(i, 0, { at: entry.at, act: acts[mishap] });
        else if (!entry.event) continue;
        else if (mishap === 'twice') trace.splice(i + 1 + (number % 7), 0, entry);
        else trace.splice(i, 1);
        if (mishap === 'late') trace.push({ ...entry, at: trace.at(-1).at + (number % 3000) });
        if (mishap === 'swapped') trace.splice(i + 1, 0, entry);
      }
      const answers = await play(world, tabId, trace);
      await world.wake();
      await world.clock.advance(310_000);

      // Firefox asks the background about each request. Chromium follows the rules that it has been given.
      const isPlain = ({ upgradeToSecure, cancel }) => !upgradeToSecure && !cancel;
      if (name === 'firefox') expect(answers.filter(isPlain)).toEqual([]);
      expect(JSON.stringify(world.everInstalled)).not.toMatch(/"allow"[^}]*}[^}]*listed\.org|"url":"http:/);
      expect(world.orders.filter(({ url }) => url?.startsWith('http:'))).toEqual([]);
      expect(await world.destination('http://listed.org/page', { tabId })).toBe('https://listed.org/page');
      expect(world.warnings().length).toBeLessThanOrEqual(QUIET.includes(scene) ? 0 : 1);
      expect(world.orders.length).toBeLessThanOrEqual(3);
      expect((await world.send('options')).allowances).toMatchObject([{ host: 'kept.test' }]);
      await world.clock.advance(30_000);
      expect([...world.clock.timers.values()].filter(({ owner }) => owner !== world)).toEqual([]);
      warned += world.warnings().length;
    };
    const scenes = fc.constantFrom(...Object.keys(WARNINGS), ...QUIET);
    await fc.assert(fc.asyncProperty(scenes, mishaps, holds), { seed: 20_261_223, numRuns: 80, endOnFailure: true });
    expect(warned).toBeGreaterThan(20);
  });

  it.each(['refused', "script's loop", 'silent'])(
    'still warns when it is stopped after each event: %s',
    async (scene) => {
      const world = await World.start(name);
      const restart = () => (world.stop(), world.wake());
      const change = (trace) => trace.flatMap((entry) => [entry, { at: entry.at, act: restart }]);
      await playScene(world, scene, { change, wait: 60_000 });
      expect(world.warnings()).toHaveLength(1);
    },
  );
});

it('warns also when Chromium is slow to show its page for a bad certificate', async () => {
  const world = await World.start('chromium');
  const change = (trace) => {
    const failure = trace.findLastIndex(({ event }) => event === 'webRequest.onErrorOccurred');
    return trace.map((entry, i) => (i > failure ? { ...entry, at: entry.at + 7000 } : entry));
  };
  await playScene(world, 'bad certificate', { change });
  expect(world.warnings()).toMatchObject([{ failure: 'certificate' }]);
});

it.each([
  ['a private window', { incognito: true }],
  ['a container', { cookieStoreId: 'firefox-container-1' }],
])('makes no request of its own for %s in Firefox, and warns later', async (_, tab) => {
  const world = await World.start('firefox');
  await playScene(world, 'silent', { wait: 30_000, ...tab });
  expect([world.fetched, world.warnings().length]).toEqual([[], 1]);
});
