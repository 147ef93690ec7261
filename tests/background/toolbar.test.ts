import { describe, expect, it } from 'vitest';
import { playScene } from '../support/fake/traces.js';
import { FAKES, World } from '../support/fake/world.js';

const buttonOf = (world, tabId) => {
  const { title, icon, badge } = { ...world.toolbar.all, ...world.toolbar[tabId] };
  return { title, icon: icon[16], badge: badge ?? '' };
};
const UNMARKED = { title: 'Upshift is on', icon: '/icons/on-16.png', badge: '' };

describe.each(FAKES)('in %s, the toolbar', (name) => {
  it("draws an upgraded page's icon only when it differs from the one that shows", async () => {
    const world = await World.start(name);
    const tabId = await playScene(world, 'works');
    expect(world.toolbar[tabId].title).toBe('Upshift: this page uses HTTPS');
    const icons = [world.toolbar[tabId].icon?.[16]];
    for (const value of [false, true]) {
      await world.send('setFlag', { flag: 'enabled', value });
      await world.clock.advance(1000);
      icons.push(world.toolbar[tabId].icon[16]);
    }
    expect(icons).toEqual([undefined, '/icons/off-16.png', '/icons/on-16.png']);
  });

  it.each(['icon', 'title'])("leaves no mark on a page that comes just before the last one's %s", async (part) => {
    const world = await World.start(name);
    const tabId = world.openTab('https://none.test/');
    world.beforeToolbarGets = (key, id) => {
      if (key !== part || id !== tabId) return;
      world.beforeToolbarGets = undefined;
      // The browser resets the button, and tells Upshift nothing of a secure page.
      const url = 'https://other.test/';
      Object.assign(world.tabs.get(tabId), { url, top: { frameId: 0, url, documentId: 'next' } });
      delete world.toolbar[tabId];
    };
    await world.send('exclude', { sites: ['none.test'], until: 'always' });
    await world.clock.advance(2000);
    expect([world.tabs.get(tabId).url, buttonOf(world, tabId)]).toEqual(['https://other.test/', UNMARKED]);
  });

  it('ends on the latest icon, also if an earlier one was slow to draw', async () => {
    const world = await World.start(name);
    const tabId = world.openTab('https://none.test/');
    world.beforeToolbarGets = (key, id) => {
      if (key !== 'icon' || id !== tabId) return;
      world.beforeToolbarGets = undefined;
      return new Promise((resolve) => world.clock.set(world, resolve, 1000));
    };
    await world.send('exclude', { sites: ['none.test'], until: 'always' });
    await world.clock.advance(300);
    expect(buttonOf(world, tabId).title).toBe('Upshift is off for this site');
    await world.send('removeAll');
    await world.clock.advance(2000);
    expect(buttonOf(world, tabId)).toEqual(UNMARKED);
  });
});
