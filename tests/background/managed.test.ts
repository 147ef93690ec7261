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

  it("cannot be lifted by a rule, a channel, a switch or an import of the user's", async () => {
    const world = await World.start(name);
    await world.send('switchRuleset', { layer: 'packaged', name: 'Wild', on: false });
    await world.send('addException', { host: 'cdn.test', until: 'always' });
    await world.send('exclude', { sites: ['frame.test'], until: 'always' });
    const own = { ...JSON.parse(await world.send('exportSettings')), enabled: false, siteList: false, level: 'known' };
    await restartWith(world, { askBeforeHttp: true, allowExceptions: false, allowExclusions: false });
    await world.send('importSettings', { file: 'a.json', base64: btoa(JSON.stringify(own)) });
    const ruleFor = (host) =>
      `<ruleset name="${host}"><target host="${host}"/><exclusion pattern="^http:"/><rule from="^http:" to="https:"/></ruleset>`;
    await world.send('saveRules', { text: ruleFor('new.org') });
    const channel = channelIn(world);
    await channel.publish('a.test', { withdrawn: ['listed.org', 'other.org'] });
    await world.send('addChannel', channel.input);
    for (const host of ['wild.test', 'cdn.test', 'frame.test', 'listed.test', 'new.org', 'listed.org', 'other.org'])
      expect(await world.destination(`http://${host}/`)).toBe(`https://${host}/`);
  });

  it('spares the hosts under httpHosts, and nothing else', async () => {
    const httpHosts = ['Listed.org', '[*.]wild.test', 'new.org:8080', '203.0.113.0/24'];
    const world = await World.start(name, { storage: { managed: { httpsOnly: true, httpHosts } } });
    for (const host of ['listed.org', 'listed.org:81', 'wild.test', 'a.b.wild.test', 'new.org:8080', '203.0.113.200'])
      expect(await world.destination(`http://${host}/`)).toBe(`http://${host}/`);
    for (const host of ['www.listed.org', 'new.org', '203.0.114.1'])
      expect(await world.destination(`http://${host}/`)).toBe(`https://${host}/`);
  });

  it.each([
    [{ httpsonly: true }, /has the key "?httpsonly/],
    [{ exclusions: ['203.0.113.0/24'] }, /203\.0\.113\.0\/24.* is read as all of/],
    [{ exclusions: ['http://host.org:8080/only/this'] }, /is read as all of host\.org/],
    [{ httpHosts: ['a.org', 'b.org/path'] }, /has a path/],
    [{ httpHosts: ['a.org', '2001:db8::/32'] }, /not a range of IPv4/],
    [{ httpHosts: ['a.org', 7] }, /httpHosts/],
    [{ helpText: ['Call'] }, /helpText/],
  ])('reports %j, and the rest holds', async (wrong, message) => {
    const world = await World.start(name, { storage: { managed: { httpHosts: ['a.org'], ...wrong } } });
    expect((await world.send('options')).problems).toEqual([expect.stringMatching(message)]);
    expect(await world.destination('http://a.org/')).toBe('http://a.org/');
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
