import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { FAKES, World } from '../support/fake/world.js';

const sample = (version) => JSON.parse(readFileSync(`tests/formats/storage-${version}.json`, 'utf8'));
const exclude = (world, site, until = 'always') => world.send('exclude', { sites: [site], until });

async function expectDestinations(world, wanted) {
  for (const [url, destination] of Object.entries(wanted)) expect(await world.destination(url)).toBe(destination);
}

describe.each(FAKES)('storage in %s', (name) => {
  it('heals after a stop between storing a change and installing it', async () => {
    const world = await World.start(name);
    await world.send('setFlag', { flag: 'crossSite', value: false });
    world.stop();
    Object.assign(world.storage.local.settings, {
      allowances: [{ host: 'plain.test', reach: 'site', cause: 'user' }],
      crossSite: true,
    });
    await world.wake();
    await expectDestinations(world, {
      'http://plain.test/': 'http://plain.test/',
      'http://moved.test/': 'https://elsewhere.test/',
    });
  });

  it('keeps every stored change, and rules that match, when it is stopped amid a run of them', async () => {
    const world = await World.start(name);
    await new Promise((stopped) => {
      world.faults['local.set'] = (items) => {
        if (Object.assign(world.storage.local, items).settings.allowances.length === 5) stopped(world.stop());
      };
      for (let i = 0; i < 30; i++) void exclude(world, `k${i}.wild.test`);
    });
    await world.wake();
    const stored = world.storage.local.settings.allowances.map(({ host }) => host);
    expect(stored).toEqual([0, 1, 2, 3, 4].map((i) => `k${i}.wild.test`));
    for (const site of stored) expect(await world.destination(`http://${site}/`)).toBe(`http://${site}/`);
  });

  it('loses no change when a private window uses the main switch at the same time', async () => {
    const world = await World.start(name);
    await world.wake(true);
    await Promise.all([
      exclude(world, 'a.test'),
      world.send('setFlag', { flag: 'enabled', value: false }, { isPrivate: true }),
    ]);
    expect(world.storage.local.settings).toMatchObject({ enabled: false, allowances: [{ host: 'a.test' }] });
    expect((await world.send('options', {}, { isPrivate: true })).flags.enabled).toBe(false);
  });

  it('ends an exception when its time is up, also while it sleeps', async () => {
    const world = await World.start(name);
    await world.send('addException', { host: 'plain.test', until: 'days' });
    world.stop();
    await world.clock.advance(29 * 864e5);
    expect(await world.destination('http://plain.test/')).toBe('http://plain.test/');
    await world.clock.advance(2 * 864e5);
    expect(await world.destination('http://plain.test/')).toBe('https://plain.test/');
  });

  it('changes nothing and says why when it is full', async () => {
    const world = await World.start(name);
    await exclude(world, 'plain.test');
    world.faults['local.set'] = () => Promise.reject(new Error('QUOTA_BYTES quota exceeded'));
    await expect(exclude(world, 'wild.test')).rejects.toThrow(/Nothing was changed.*quota/);
    await expectDestinations(world, {
      'http://plain.test/': 'http://plain.test/',
      'http://wild.test/': 'https://wild.test/',
    });
    await exclude(world, 'wild.test', 'session');
    expect(await world.destination('http://wild.test/')).toBe('http://wild.test/');
  });

  it("leaves a later release's settings as they are, says so, and goes on upgrading", async () => {
    const settings = { formatVersion: 99, sites: ['kept.test'] };
    const world = await World.start(name, { storage: { local: { settings } } });
    await expect(world.send('setFlag', { flag: 'crossSite', value: true })).rejects.toThrow('format version 99');
    expect([world.storage.local.settings, await world.destination('http://plain.test/')]).toEqual([
      settings,
      'https://plain.test/',
    ]);
  });

  it("leaves a later release's statistics as they are, until they are reset", async () => {
    const stats = { formatVersion: 99, total: 7 };
    const world = await World.start(name, { storage: { local: { stats } } });
    const request = {
      requestId: '1',
      tabId: world.openTab('http://none.test/'),
      type: 'image',
      documentUrl: 'http://none.test/',
    };
    const redirect = {
      redirectUrl: 'https://cdn.test/',
      statusLine: 'HTTP/1.1 307 Internal Redirect',
      statusCode: 307,
    };
    const responseHeaders = [{ name: 'Non-Authoritative-Reason', value: 'WebRequest API' }];
    await world.fire('webRequest.onBeforeRequest', { ...request, url: 'http://cdn.test/' });
    await world.fire('webRequest.onBeforeRedirect', {
      ...request,
      url: 'http://cdn.test/',
      ...redirect,
      responseHeaders,
    });
    await world.fire('webRequest.onResponseStarted', { ...request, url: 'https://cdn.test/', statusCode: 200 });
    await world.clock.advance(5000);
    expect([(await world.send('options')).stats.total, world.storage.local.stats]).toEqual([1, stats]);
    await world.send('resetStats');
    expect(world.storage.local.stats).toMatchObject({ formatVersion: 2, total: 0 });
  });

  it('erases the stored sketch of the sites on an update, and keeps the totals and the days', async () => {
    const { total, days, sites } = sample(1).stats;
    const world = await World.start(name, { storage: { local: sample(1) } });
    await world.fire('runtime.onInstalled', { reason: 'update' });
    expect([typeof sites, world.storage.local.stats]).toEqual(['string', { formatVersion: 2, total, days }]);
  });

  it('reports a damaged site list, and keeps the rules working', async () => {
    const whole = readFileSync(join((await World.start(name)).folder, 'rules/sites.bin'));
    const world = await World.start(name, { files: { 'rules/sites.bin': whole.with(40, whole[40] ^ 1) } });
    expect((await world.send('options')).problems.join()).toMatch(
      /site list cannot be read.*sites\.bin: the site list is damaged/,
    );
    await expectDestinations(world, {
      'http://outranked.test/': 'https://secure.outranked.test/',
      'http://hooked.test/a/a/': 'https://hooked.test/twice/a/',
    });
  });

  it('counts a stored switch that agrees with the default as none', async () => {
    const { settings } = sample(2);
    const stored = { ...settings, siteList: true, channels: [], switches: { 'packaged/Swap': true } };
    const world = await World.start(name, { storage: { local: { settings: stored } } });
    expect(await world.destination('http://outranked.test/')).toBe('https://outranked.test/');
  });

  it('opens what format version 1 stored', async () => {
    const world = await World.start(name, { storage: { local: sample(1) } });
    expect(await world.send('options')).toMatchObject({
      problems: [],
      flags: { crossSite: true },
      stats: { total: 12 },
      channels: [{ name: 'Sample', rulesets: { count: 9 } }],
    });
    await expectDestinations(world, {
      'http://wild.test/': 'http://wild.test/',
      'http://mine.test/': 'https://mine.test/',
      'http://mixed.test/': 'https://mixed.test/',
      'http://listed.test/': 'https://listed.test/',
    });
  });

  it('imports what format version 1 exported, whole', async () => {
    const world = await World.start(name);
    const { settings, userRules } = sample(1);
    await world.send('importSettings', {
      file: 'old.json',
      base64: btoa(JSON.stringify({ ...settings, ...userRules })),
    });
    const channels = settings.channels.map((channel) => ({ ...channel, id: expect.any(String), crossSite: false }));
    const { exclusions, httpsOnly, ...kept } = settings;
    expect(JSON.parse(await world.send('exportSettings'))).toEqual({
      ...{ ...kept, ...userRules, channels },
      ...{
        formatVersion: 5,
        repairPages: true,
        siteList: true,
        allowances: exclusions.map((host) => ({ host, reach: 'site', cause: 'user' })),
      },
      ...{ level: httpsOnly ? 'strict' : 'known', rememberSites: false, showBadge: true },
    });
  });

  it('opens what format version 5 stored', async () => {
    const world = await World.start(name, { storage: { local: sample(5) } });
    expect(await world.send('options')).toMatchObject({
      problems: [],
      flags: { repairPages: false },
      stats: { total: 12 },
    });
  });

  it('opens what format version 2 stored', async () => {
    const world = await World.start(name, { storage: { local: sample(2) } });
    expect(await world.send('options')).toMatchObject({
      problems: [],
      flags: { siteList: false },
      allowances: [
        ...sample(2).settings.exclusions.map((host) => ({ host, reach: 'site' })),
        { host: 'cdn.test', reach: 'host', twin: true, lifetime: { kind: 'always' } },
        { host: 'frame.test', lifetime: { lastDay: '2096-10-02' } },
        { host: 'none.test', reach: 'guesses' },
      ],
      channels: [{ crossSite: true, rulesets: { count: 9, withdrawn: 1, elsewhere: 1 } }],
    });
    await expectDestinations(world, {
      'http://cdn.test/': 'http://cdn.test/',
      'http://moved.test/': 'https://elsewhere.test/',
    });
  });
});
