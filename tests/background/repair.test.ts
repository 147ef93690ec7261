import { describe, expect, it } from 'vitest';
import { FAKES, World } from '../support/fake/world.js';

describe.each(FAKES)('the repair in %s', (name) => {
  const scriptsOf = (world) => world.contentScripts.map(({ id }) => id);
  async function fromPage(world, message, { url = 'https://aged.org/', incognito = false } = {}) {
    const id = world.openTab(url, { incognito });
    const sender = { id: 'upshift', url, tab: { id, incognito }, documentId: `document-${id}` };
    const [answer] = await Promise.all(world.deliver(world.workerFor(incognito), 'runtime.onMessage', message, sender));
    await world.clock.advance(2000);
    return answer;
  }

  it.each(['enabled', 'repairPages'])('has no script in pages while %s is off, also after a restart', async (flag) => {
    const world = await World.start(name);
    expect(scriptsOf(world)).toContain('repair');
    await world.send('setFlag', { flag, value: false });
    await world.restart();
    expect(scriptsOf(world)).not.toContain('repair');
    expect(world.rules.dynamic.filter(({ action }) => action.type === 'modifyHeaders')).toEqual([]);
    expect(await fromPage(world, { kind: 'ask', host: 'listed.org' })).toBe('off');
  });

  it('keeps its script from excluded sites, and does not name a private one to the browser', async () => {
    const world = await World.start(name);
    await world.send('exclude', { sites: ['shop.org', '203.0.113.7'], until: 'always' });
    world.openTab(undefined, { incognito: true });
    await world.wake(true);
    await world.send('exclude', { sites: ['aged.org'], until: 'always' }, { isPrivate: true });
    for (const { excludeMatches } of world.contentScripts)
      expect(excludeMatches).toEqual(['*://*.shop.org/*', '*://203.0.113.7/*']);
    const ask = (incognito) => fromPage(world, { kind: 'ask', host: 'listed.org' }, { incognito });
    expect([await ask(true), await ask(false)]).toEqual(['off', 'known']);
  });

  it('knows a host whose ruleset excludes only the front page', async () => {
    const world = await World.start(name);
    const text = `<ruleset name="Files"><target host="files.org"/><exclusion pattern="^http://files\\.org/$"/>
      <rule from="^http:" to="https:"/></ruleset>`;
    await world.send('saveRules', { text });
    const ask = (host) => fromPage(world, { kind: 'ask', host });
    expect([await ask('files.org'), await ask('other.org')]).toEqual(['known', 'unknown']);
  });

  it('counts no repair of a private window, and no more than a page names', async () => {
    const world = await World.start(name);
    const report = { kind: 'report', report: { repaired: ['a.org', 'b.org'] }, newlyRepaired: 1e9 };
    await fromPage(world, report, { incognito: true });
    await fromPage(world, report);
    expect((await world.send('options')).stats).toMatchObject({ total: 2, topSites: [['aged.org', 2]] });
    expect(world.fetched).toEqual([]);
  });
});
