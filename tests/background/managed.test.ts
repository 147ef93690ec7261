import { describe, expect, it } from 'vitest';
import { channelIn } from '../support/fake/channel.js';
import { FAKES, World } from '../support/fake/world.js';

const LOCKS = {
  httpsOnly: true,
  siteList: false,
  allowExceptions: false,
  allowExclusions: false,
  exclusions: ['Plain.test'],
};

describe.each(FAKES)("an administrator's policy in %s", (name) => {
  async function restartWith(world, managed) {
    world.storage.managed = managed;
    await world.restart();
  }

  it('holds, and cannot be changed', async () => {
    const world = await World.start(name, { storage: { managed: LOCKS } });
    const refused = [
      ['setLevel', { level: 'all' }],
      ['setFlag', { flag: 'siteList', value: true }],
      ['exclude', { sites: ['a.test'], until: 'always' }],
      ['addException', { host: 'a.test', until: 'days' }],
      ['exemptSite', { site: 'a.test' }],
      ['editAllowances', { remove: (await world.send('options')).allowances }],
      ['setFlag', { flag: 'enabled', value: false }],
      ['switchRuleset', { layer: 'packaged', name: 'Wild', on: false }],
    ];
    for (const [command, input] of refused) await expect(world.send(command, input)).rejects.toThrow('locked');
    expect(await world.destination('http://none.test/')).toBe('https://none.test/');
    expect(await world.destination('http://plain.test/')).toBe('http://plain.test/');
    expect(await world.destination('http://outranked.test/')).toBe('https://secure.outranked.test/');
  });

  it.each([
    ['refuses', () => Promise.reject(new Error('An unexpected error occurred'))],
    ['never answers', () => new Promise(() => undefined)],
  ])('still holds when the browser %s', async (_, fault) => {
    const world = await World.start(name, { storage: { managed: LOCKS } });
    const copy = world.storage.local.managed;
    world.faults['managed.get'] = fault;
    await restartWith(world, LOCKS);
    await expect(world.send('setLevel', { level: 'all' })).rejects.toThrow('locked');
    expect(world.storage.local.managed).toEqual(copy);
  });

  it('ends when it is taken away, and its channel leaves nothing behind', async () => {
    const world = await World.start(name);
    const channel = channelIn(world);
    await channel.publish('a.test');
    await restartWith(world, { httpsOnly: true, channels: [channel.input] });
    await channel.update();
    const stored = () => Object.keys(world.storage.local).filter((key) => key.includes('/'));
    expect(stored()).toHaveLength(2);
    await restartWith(world, {});
    expect([await world.destination('http://a.test/'), stored()]).toEqual(['http://a.test/', []]);
  });
});
