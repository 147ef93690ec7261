import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { FAKES, World } from '../support/fake/world.js';

const sample = (version) => JSON.parse(readFileSync(`tests/formats/storage-${version}.json`, 'utf8'));
const upload = (value) => ({ file: 'mine.json', base64: btoa(JSON.stringify({ rulesets: [], ...value })) });

/** Those of the addresses that stay on HTTP. */
async function plainAmong(world, addresses) {
  const plain = [];
  for (const address of addresses)
    if ((await world.destination(`http://${address}/`)).startsWith('http:')) plain.push(address);
  return plain;
}

describe.each(FAKES)('stored allowances in %s', (name) => {
  const WAYS = {
    stored: (settings) => World.start(name, { storage: { local: { settings } } }),
    async exported(settings) {
      const world = await World.start(name);
      await world.send('importSettings', upload(settings));
      return world;
    },
  };

  describe.each(Object.entries(WAYS))('that were %s', (_, start) => {
    it.each([1, 2, 3])('by version %i keep their reach, also once they are stored anew', async (version) => {
      const lists = version > 1 && {
        exceptions: [
          { host: 'listed.org', until: null },
          { host: 'over.org', until: 1000 },
        ],
        httpsOnlyExempt: ['exempt.org'],
      };
      const world = await start({ ...sample(version).settings, httpsOnly: true, exclusions: ['a.org'], ...lists });
      const later = ['listed.org', 'www.listed.org', 'listed.org:8080', 'exempt.org', 'x.exempt.org'];
      const plain = ['a.org', 'x.y.a.org:8080', ...(lists ? later : [])];
      const all = [...plain, 'x.listed.org', 'over.org', 'ba.org'];
      expect(await plainAmong(world, all)).toEqual(plain);
      await world.send('setFlag', { flag: 'showBadge', value: version === 3 });
      await world.restart();
      expect([world.storage.local.settings.formatVersion, await plainAmong(world, all)]).toEqual([5, plain]);
    });

    it('by version 4 keep their reach, and are exported as they were', async () => {
      const { settings } = sample(4);
      const world = await start(settings);
      const plain = ['x.wild.test', 'x.exempt.org', 'small.org', 'www.small.org', 'listed.org:8080'];
      const upgraded = ['small.org:8080', 'listed.org', 'www.listed.org:8080', 'tracker.org'];
      expect(await plainAmong(world, [...plain, ...upgraded])).toEqual(plain);
      expect(JSON.parse(await world.send('exportSettings'))).toEqual({
        ...settings,
        offersAllSites: undefined,
        formatVersion: 5,
        repairPages: true,
        rulesets: [],
      });
    });

    it('by version 5 keep their reach, and are exported as they were', async () => {
      const world = await start(sample(5).settings);
      const plain = ['x.wild.test', 'a.b.office.org', '203.0.113.9', 'wiki.org:8080'];
      expect(await plainAmong(world, [...plain, '203.0.114.9', 'wiki.org'])).toEqual(plain);
      const exported = JSON.parse(await world.send('exportSettings'));
      expect(exported).toEqual({ ...sample(5).settings, pausedUntil: undefined, rulesets: [] });
    });

    it.each([
      ['no host', { host: 'not a host', reach: 'host', cause: 'user' }],
      ['an unknown reach', { host: 'b.org', reach: 'world', cause: 'user' }],
      ['no day', { host: 'b.org', reach: 'host', lastDay: '2096-02-31', cause: 'user' }],
      ['no port', { host: 'b.org', reach: 'host', port: '99999', cause: 'user' }],
      ["the administrator's cause", { host: 'b.org', reach: 'host', cause: 'administrator' }],
      ['no object', 'b.org'],
    ])('report one with %s, keep it, and let the others hold', async (_, entry) => {
      const allowances = [{ host: 'a.org', reach: 'site', cause: 'user' }, entry];
      const world = await start({ ...sample(4).settings, allowances });
      expect((await world.send('options')).problems).toEqual([expect.stringContaining('is ignored')]);
      expect(await plainAmong(world, ['a.org', 'b.org'])).toEqual(['a.org']);
      await world.send('setLevel', { level: 'all' });
      expect(world.storage.local.settings.allowances).toEqual(allowances);
    });
  });

  it("open with the copy of an administrator's policy of version 3", async () => {
    const faults = { 'managed.get': () => new Promise(() => undefined) };
    const world = await World.start(name, { storage: { local: sample(4) }, faults });
    const plain = ['a.b.office.org', '203.0.113.9', 'wiki.org:8080'];
    expect(await plainAmong(world, [...plain, '203.0.114.9', 'wiki.org'])).toEqual(plain);
  });
});
