import { describe, expect, it } from 'vitest';
import { FAKES, World } from '../support/fake/world.js';

const fails = () => Promise.reject(new Error('IO error'));

describe.each(FAKES)('storage that fails in %s', (name) => {
  async function withOwnSettings() {
    const world = await World.start(name);
    await world.send('setLevel', { level: 'strict' });
    await world.send('exclude', { sites: ['kept.org', 'removed.org'], until: 'always' });
    await world.send('saveRules', { text: 'mine.test\n' });
    return world;
  }
  const isStrict = async (world) =>
    (await world.destination('http://new.org/', { type: 'image' })).startsWith('https:');

  it('comes back from the second copy if the browser has dropped it, and the user is told', async () => {
    const world = await withOwnSettings();
    const before = await world.send('exportSettings');
    world.faults['local.set'] = fails;
    await expect(world.send('setLevel', { level: 'known' })).rejects.toThrow('Nothing was changed');
    world.faults = {};
    world.storage.local = { revision: 'of a later write' };
    await world.restart();
    await world.restart();
    expect([await world.send('exportSettings'), await isStrict(world)]).toEqual([before, true]);
    expect((await world.send('options')).problems).toEqual([expect.stringContaining('second copy')]);
  });

  it('has a second copy of what an earlier release stored', async () => {
    const { storage } = await withOwnSettings();
    const world = await World.start(name, { storage: { local: storage.local } });
    world.storage.local = {};
    await world.restart();
    expect(await isStrict(world)).toBe(true);
  });

  it('keeps nothing in the second copy that the user has removed', async () => {
    const world = await withOwnSettings();
    const { allowances } = await world.send('options');
    await world.send('editAllowances', { remove: allowances.filter(({ host }) => host === 'removed.org') });
    await world.send('deleteRule', { name: 'mine.test' });
    expect(world.everythingHeld()).not.toMatch(/removed\.org|mine\.test/);
  });

  it('is read again after one failure, and is not taken for damaged', async () => {
    const world = await withOwnSettings();
    world.workers[0].databases = {};
    world.faults['local.get'] = () => (delete world.faults['local.get'], fails());
    await world.restart();
    expect([(await world.send('options')).problems, await world.destination('http://kept.org/')]).toEqual([
      [],
      'http://kept.org/',
    ]);
  });

  it('loosens nothing and takes no change while no place can be read', async () => {
    const world = await withOwnSettings();
    world.workers[0].databases = {};
    world.faults['local.get'] = fails;
    await world.restart();
    await world.clock.advance(2000);
    await expect(world.send('exclude', { sites: ['other.org'], until: 'always' })).rejects.toThrow('keeps trying');
    expect(await isStrict(world)).toBe(true);
    world.faults = {};
    await world.clock.advance(10_000);
    expect([(await world.send('options')).problems, await world.destination('http://kept.org/')]).toEqual([
      [],
      'http://kept.org/',
    ]);
  });

  it('keeps damaged settings aside when a backup replaces them', async () => {
    const backup = await (await withOwnSettings()).send('exportSettings');
    const settings = { formatVersion: 5, level: 7 };
    const world = await World.start(name, { storage: { local: { settings } } });
    await world.send('importSettings', { file: 'a.json', base64: btoa(backup) });
    expect([world.storage.local.unreadable, await isStrict(world)]).toEqual([{ settings }, true]);
  });
});
