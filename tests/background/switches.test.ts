import { describe, expect, it } from 'vitest';
import { FAKES, World } from '../support/fake/world.js';

const MINUTE_MS = 60_000;
const isOn = async (world, more) => (await world.destination('http://plain.test/', more)).startsWith('https:');

describe.each(FAKES)('a pause in %s', (name) => {
  it('ends by itself after an hour, also across a restart and while the background sleeps', async () => {
    const world = await World.start(name);
    await world.send('pause');
    await world.clock.advance(30 * MINUTE_MS);
    world.storage.session = {};
    for (const alarm of [...world.alarms.keys()]) world.alarmCalls.clear(alarm);
    await world.restart();
    expect([await isOn(world), world.contentScripts, await world.send('exportSettings')]).toEqual([
      false,
      [],
      expect.not.stringContaining('paused'),
    ]);
    world.stop();
    await world.clock.advance(31 * MINUTE_MS);
    expect([world.contentScripts.length > 0, await isOn(world), world.storage.local.settings.pausedUntil]).toEqual([
      true,
      true,
      undefined,
    ]);
  });

  it('ends early by the main switch, and does not outlast a clock that is set back', async () => {
    const world = await World.start(name);
    await world.send('pause');
    await world.send('setFlag', { flag: 'enabled', value: true });
    expect(await isOn(world)).toBe(true);
    await world.send('pause');
    world.clock.now -= 24 * 60 * MINUTE_MS;
    await world.restart();
    expect(await isOn(world)).toBe(true);
  });

  it("is refused under an administrator's lock, which also ends one", async () => {
    const world = await World.start(name);
    await world.send('pause');
    world.storage.managed = { enabled: true };
    await world.restart();
    await expect(world.send('pause')).rejects.toThrow('administrator');
    expect(await isOn(world)).toBe(true);
  });
});

describe.each(FAKES)("the keyboard's switch for a site in %s", (name) => {
  async function press(world, incognito = false) {
    world.deliver(world.workerFor(incognito), 'commands.onCommand', 'switch-site');
    await world.clock.advance(500);
  }

  it('turns Upshift off there, and on again', async () => {
    const world = await World.start(name);
    world.openTab('https://www.plain.test/a');
    await press(world);
    expect(await isOn(world)).toBe(false);
    await press(world);
    expect(await isOn(world)).toBe(true);
  });

  it.each([
    [{ allowExclusions: false }, true],
    [{ exclusions: ['plain.test'] }, false],
  ])('changes nothing under the policy %j', async (managed, stays) => {
    const world = await World.start(name, { storage: { managed } });
    world.openTab('https://plain.test/');
    await press(world);
    expect(await isOn(world)).toBe(stays);
  });

  it('stores nothing of a private window', async () => {
    const world = await World.start(name);
    const tabId = world.openTab('https://plain.test/', { incognito: true });
    await world.wake(true);
    await press(world, true);
    expect([await isOn(world, { tabId, incognito: true }), await isOn(world), world.storage.local]).toEqual([
      false,
      true,
      {},
    ]);
  });
});
