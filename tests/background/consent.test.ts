import { describe, expect, it } from 'vitest';
import { play, playScene, traceOf, withText } from '../support/fake/traces.js';
import { FAKES, World } from '../support/fake/world.js';

const HOUR_MS = 3600_000;
const PAGE = 'http://new.org/page';
const on = (host, from = 'listed.org') => ({ change: (trace) => withText(trace, from, host) });
const stored = (world) => world.storage.local.settings?.allowances ?? [];
const isPlain = async (world, url, more) => (await world.destination(url, more)) === url;

/** Lets the HTTPS of a host fail, and says yes. Gives the tab. */
async function sayYes(world, host, { lasts = 'unused', incognito = false } = {}) {
  const tabId = await playScene(world, 'refused', { ...on(host), incognito });
  const caller = { isPrivate: incognito, page: 'warning' };
  await world.send('warning', world.question(tabId), caller);
  await world.send('sayYes', { ...world.question(tabId), lasts, isForAnyTab: false }, caller);
  return tabId;
}

function answer(world, tabId, url, { statusCode = 200, redirectUrl = undefined } = {}) {
  const request = { tabId, requestId: `a${++world.lastId}`, type: 'main_frame', url };
  if (!redirectUrl) return world.fire('webRequest.onResponseStarted', { ...request, statusCode });
  const redirect = { redirectUrl, statusCode: 302, statusLine: 'HTTP/1.1 302 Found' };
  return world.fire('webRequest.onBeforeRedirect', { ...request, ...redirect });
}

async function allow(world, host, options) {
  const tabId = await sayYes(world, host, options);
  await answer(world, tabId, `http://${host}/page`);
  return tabId;
}

describe.each(FAKES)('a yes in %s', (name) => {
  it('holds for its tab at first, and is stored with a day once HTTP has answered', async () => {
    const world = await World.start(name);
    const tabId = await sayYes(world, 'new.org');
    expect([await isPlain(world, PAGE, { tabId }), await isPlain(world, PAGE), stored(world)]).toEqual([
      true,
      false,
      [],
    ]);
    await answer(world, tabId, PAGE);
    const lastDay = new Date(world.clock.now + 30 * 24 * HOUR_MS).toISOString().slice(0, 10);
    expect(stored(world)).toEqual([
      { host: 'new.org', reach: 'host', port: '', twin: true, lastDay, renews: true, cause: 'failure' },
    ]);
    expect([await isPlain(world, PAGE), await isPlain(world, 'http://www.new.org/')]).toEqual([true, true]);
    expect(await isPlain(world, 'http://x.new.org/')).toBe(false);
  });

  it('is forgotten if HTTP does not answer either', async () => {
    const world = await World.start(name);
    const tabId = await sayYes(world, 'new.org');
    await answer(world, tabId, PAGE, { statusCode: 502 });
    await world.clock.advance(HOUR_MS);
    expect([await isPlain(world, PAGE, { tabId }), world.everythingHeld().includes('"pending"')]).toEqual([
      false,
      false,
    ]);
  });

  it('for another port leaves a known host protected', async () => {
    const world = await World.start(name);
    await world.send('setLevel', { level: 'strict' });
    await allow(world, 'listed.org:8080');
    expect([await isPlain(world, 'http://listed.org:8080/'), await isPlain(world, 'http://listed.org/')]).toEqual([
      true,
      false,
    ]);
  });

  it("leaves a twin protected that a rule of the user's own knows", async () => {
    const world = await World.start(name);
    await world.send('alwaysUpgrade', { host: 'www.bank.org' });
    await allow(world, 'bank.org');
    expect([await isPlain(world, 'http://bank.org/'), await isPlain(world, 'http://www.bank.org/')]).toEqual([
      true,
      false,
    ]);
  });

  it.each([
    ['a redirect to another site', { redirectUrl: 'http://wifi.hotel.org/' }],
    ['the status 511', { statusCode: 511 }],
  ])('proves nothing after %s: HTTPS comes first, and the fallback needs no question', async (_, reply) => {
    const world = await World.start(name);
    await answer(world, await sayYes(world, 'new.org'), PAGE, reply);
    expect(await isPlain(world, PAGE)).toBe(false);
    const tabId = await playScene(world, 'refused', on('new.org'));
    expect([world.warnings().length, await isPlain(world, 'http://new.org/other', { tabId })]).toEqual([1, true]);
  });

  it.each([0, 0.5, 20])(
    "proves nothing after a script's redirect to another site, with the browser's clock %s ms ahead",
    async (ahead) => {
      const world = await World.start(name);
      const tabId = await sayYes(world, 'new.org');
      const page = () => ({ tabId, type: 'main_frame', timeStamp: world.clock.now + 1 + ahead });
      await world.fire('webRequest.onResponseStarted', { ...page(), requestId: 'a', url: PAGE, statusCode: 200 });
      expect(stored(world)).toMatchObject([{ reach: 'host' }]);
      const from = name === 'chromium' ? { initiator: 'http://new.org' } : { originUrl: PAGE };
      await world.fire('webRequest.onBeforeRequest', { ...page(), ...from, requestId: 'b', url: 'http://wifi.test/' });
      expect(stored(world)).toMatchObject([{ reach: 'fallback' }]);
    },
  );

  it('ends when HTTPS works, which is asked beside each page at first, and then once an hour, without cookies', async () => {
    const world = await World.start(name);
    let works = false;
    world.servers.push((url) => (works ? { ok: true, url } : Promise.reject(new Error('refused'))));
    const tabId = await allow(world, 'new.org');
    for (let i = 0; i < 3; i++) await answer(world, tabId, PAGE);
    expect(world.fetched).toMatchObject(Array(3).fill({ url: 'https://new.org/', credentials: 'omit' }));
    await world.clock.advance(2 * HOUR_MS);
    for (let i = 0; i < 3; i++) await answer(world, tabId, PAGE);
    expect(world.fetched).toHaveLength(4);
    works = true;
    await world.clock.advance(HOUR_MS);
    expect(await isPlain(world, PAGE)).toBe(true);
    await answer(world, tabId, PAGE);
    expect([await isPlain(world, PAGE), stored(world)]).toEqual([false, []]);
  });

  it('lets the pages of a known host try HTTPS first for an hour, as a sign-in page may have answered', async () => {
    const world = await World.start(name);
    const KNOWN = 'http://listed.org/page';
    const ways = async () => [
      await isPlain(world, KNOWN),
      await isPlain(world, KNOWN, { type: 'image' }),
      await isPlain(world, KNOWN, { method: 'POST' }),
    ];
    await allow(world, 'listed.org', { lasts: 'days' });
    expect(await ways()).toEqual([false, true, true]);
    await answer(world, await playScene(world, 'refused'), KNOWN);
    expect([world.warnings().length, await ways()]).toEqual([1, [false, true, true]]);
    await world.clock.advance(HOUR_MS);
    await answer(world, await playScene(world, 'refused'), KNOWN);
    expect([world.warnings().length, await ways()]).toEqual([1, [true, true, true]]);
  });

  it.each([
    ['that a sign-in page has answered', 'listed.org', {}],
    ['that has led to another site', 'new.org', { redirectUrl: 'http://wifi.hotel.org/' }],
  ])('%s ends once a page comes over HTTPS', async (_, host, reply) => {
    const world = await World.start(name);
    await answer(world, await sayYes(world, host), `http://${host}/page`, reply);
    expect(stored(world)).toHaveLength(1);
    await playScene(world, 'works', on(host));
    expect(stored(world)).toEqual([]);
  });

  it("earns no exception by a redirect to the site's own HTTPS", async () => {
    const world = await World.start(name);
    await answer(world, await sayYes(world, 'new.org'), PAGE, { redirectUrl: 'https://www.new.org/' });
    expect(stored(world)).toMatchObject([{ host: 'new.org', reach: 'fallback' }]);
  });

  it.each([
    ['at once', 500, 'fallback'],
    ['after a while', 10_000, 'host'],
  ])('whose page sends the tab to another site %s has the reach: %s', async (_, delay, reach) => {
    const world = await World.start(name);
    const tabId = await allow(world, 'new.org');
    await world.clock.advance(delay);
    const from = { initiator: 'http://new.org', originUrl: PAGE };
    await world.fire('webRequest.onBeforeRequest', {
      tabId,
      requestId: 'on',
      type: 'main_frame',
      url: 'https://shop.org/',
      ...from,
    });
    expect(stored(world)).toMatchObject([{ reach }]);
  });

  it('for a page that goes back to HTTP does not end, although its HTTPS answers', async () => {
    const world = await World.start(name);
    world.servers.push((url) => ({ ok: true, url }));
    const tabId = await playScene(world, "script's loop");
    await world.send('sayYes', { ...world.question(tabId), lasts: 'days' }, { page: 'warning' });
    for (let i = 0; i < 2; i++) await answer(world, tabId, 'http://listed.org/page');
    expect([world.fetched, stored(world)]).toMatchObject([[], [{ cause: 'wrong-page' }]]);
  });

  it.each(['https://parking.org/', 'http://new.org/'])('does not end if its HTTPS leads to %s', async (url) => {
    const world = await World.start(name);
    world.servers.push(() => ({ ok: true, url }));
    await answer(world, await allow(world, 'new.org'), PAGE);
    expect([world.fetched.length, stored(world).length]).toEqual([1, 1]);
  });

  it('is void if the browser forbids HTTP for the host', async () => {
    const world = await World.start(name);
    const tabId = await sayYes(world, 'new.org');
    await world.send('resume', { ...world.question(tabId), over: 'http', isBeside: true }, { page: 'warning' });
    const error = name === 'chromium' ? 'net::ERR_TOO_MANY_REDIRECTS' : 'NS_ERROR_REDIRECT_LOOP';
    await world.fire('webRequest.onErrorOccurred', {
      tabId,
      requestId: 'hsts',
      type: 'main_frame',
      url: 'https://new.org/page',
      error,
    });
    await world.fire('webNavigation.onCommitted', { tabId, url: 'https://new.org/page' });
    await world.clock.advance(1000);
    expect([world.warnings().at(-1).failure, world.everythingHeld().includes('"pending"')]).toEqual([
      'forbidden',
      false,
    ]);
  });

  it('ends when HTTPS works, but an entry that the user typed for the host stays', async () => {
    const world = await World.start(name);
    const tabId = await allow(world, 'new.org', { lasts: 'tab' });
    await world.send('addException', { host: 'new.org', until: 'always' });
    world.servers.push((url) => ({ ok: true, url }));
    await answer(world, tabId, PAGE);
    expect((await world.send('options')).allowances).toMatchObject([{ cause: 'user' }]);
  });

  it('for 30 days is not renewed by a visit', async () => {
    const world = await World.start(name);
    const tabId = await allow(world, 'new.org', { lasts: 'days' });
    const [{ lastDay }] = stored(world);
    world.clock.now += 10 * 24 * HOUR_MS;
    await answer(world, tabId, PAGE);
    expect(stored(world)).toMatchObject([{ lastDay, renews: false }]);
  });

  it('from a normal window names no private tab that asks the same', async () => {
    const world = await World.start(name);
    await playScene(world, 'refused', { ...on('new.org'), incognito: true });
    await sayYes(world, 'new.org');
    expect(JSON.stringify(world.storage.session).match(/"pending"/g)).toHaveLength(1);
  });

  it.each([{ entry: 'javascript:alert(1)' }, { from: 'file:///etc/passwd' }])(
    'resumes no load with %o',
    async (odd) => {
      const world = await World.start(name);
      const question = { ...world.question(await sayYes(world, 'new.org')), ...odd };
      const resuming = world.send('resume', { ...question, over: 'http', isBeside: true }, { page: 'warning' });
      await expect(resuming).rejects.toThrow('does not describe a failed page');
    },
  );

  it('holds in no tab that asks about another host', async () => {
    const world = await World.start(name);
    const other = await playScene(world, 'refused', on('other.org'));
    await sayYes(world, 'new.org');
    expect(await isPlain(world, PAGE, { tabId: other })).toBe(false);
  });

  it('leaves no redirect in its tab once HTTP has answered', async () => {
    const world = await World.start(name);
    const tabId = await sayYes(world, 'new.org');
    const redirects = () =>
      [
        ...world.rules.session.filter(({ action }) => action.type === 'redirect'),
        ...world.workers[0].run.listeners.filter(({ filter }) => filter?.tabId === tabId),
      ].length;
    await world.send('resume', { ...world.question(tabId), over: 'http', isBeside: true }, { page: 'warning' });
    expect(redirects()).toBeGreaterThan(0);
    await answer(world, tabId, PAGE);
    expect(redirects()).toBe(0);
  });

  it('is left alone while Upshift is off', async () => {
    const world = await World.start(name);
    world.servers.push((url) => ({ ok: true, url }));
    const tabId = await allow(world, 'new.org');
    await world.send('setFlag', { flag: 'enabled', value: false });
    await answer(world, tabId, PAGE);
    expect([world.fetched, stored(world).length]).toEqual([[], 1]);
  });

  it("is refused under an administrator's lock", async () => {
    const world = await World.start(name, { storage: { managed: { allowExceptions: false } } });
    await expect(sayYes(world, 'listed.org', { lasts: 'tab' })).rejects.toThrow('administrator');
    expect(world.everythingHeld()).not.toContain('"pending"');
  });

  it('lets a private window fall back for its own tab only', async () => {
    const world = await World.start(name);
    await answer(world, await sayYes(world, 'new.org'), PAGE, { statusCode: 511 });
    const before = JSON.stringify(world.storage.local);
    world.openTab(undefined, { incognito: true });
    await world.wake(true);
    const tabId = await playScene(world, 'refused', { ...on('new.org'), incognito: true });
    await answer(world, tabId, PAGE);
    const { allowances } = await world.send('options', {}, { isPrivate: true });
    expect(allowances.filter(({ isPrivate }) => isPrivate)).toMatchObject([{ lifetime: { kind: 'tab', tabId } }]);
    expect([world.warnings().length, JSON.stringify(world.storage.local)]).toEqual([1, before]);
  });

  it('lets no form fall back without a question', async () => {
    const world = await World.start(name);
    await answer(world, await sayYes(world, 'listed.org'), 'http://listed.org/page', { statusCode: 511 });
    await playScene(world, 'form');
    expect(world.warnings().map(({ method }) => method)).toEqual(['GET', 'POST']);
  });

  it('that is permanent or typed in stays, and nothing is asked of its HTTPS', async () => {
    const world = await World.start(name);
    const tabId = await allow(world, 'new.org', { lasts: 'always' });
    await world.send('addException', { host: 'typed.org', until: 'days' });
    for (const url of [PAGE, 'http://typed.org/']) await answer(world, tabId, url);
    expect([world.fetched, stored(world).length]).toEqual([[], 2]);
  });

  it.each([
    ['unused', 'plain'],
    ['tab', null],
  ])('that lasts for "%s" gives another tab with the same question: %s', async (lasts, way) => {
    const world = await World.start(name);
    const waiting = [];
    for (const host of ['new.org', 'other.org'])
      waiting.push(await playScene(world, 'refused', on(host)).then((tabId) => world.question(tabId)));
    await sayYes(world, 'new.org', { lasts });
    expect([await world.send('wayOn', waiting[0]), await world.send('wayOn', waiting[1])]).toEqual([way, null]);
  });

  it('"just this once" holds in each of 30 tabs, reaches no disk, and ends with its tab', async () => {
    const world = await World.start(name);
    const tabs = [];
    for (let i = 0; i < 30; i++) tabs.push(await allow(world, `once${i}.org`, { lasts: 'tab' }));
    for (const [i, tabId] of tabs.entries()) expect(await isPlain(world, `http://once${i}.org/`, { tabId })).toBe(true);
    expect(await isPlain(world, 'http://once0.org/', { tabId: tabs[1] })).toBe(false);
    expect(JSON.stringify([world.storage.local, world.rules.dynamic])).not.toContain('once');
    await world.clock.advance(60_000);
    world.stop();
    await world.closeTab(tabs[0]);
    await world.restart();
    expect(world.everythingHeld()).not.toContain('once0.org');
  });

  it('in a private window never reaches the disk, and a private visit renews nothing there', async () => {
    const world = await World.start(name);
    await allow(world, 'old-friend.org');
    await world.clock.advance(5 * 24 * HOUR_MS);
    const disk = () => JSON.stringify([world.storage.local, world.rules.dynamic]);
    const before = disk();
    world.openTab(undefined, { incognito: true });
    await world.wake(true);
    await expect(sayYes(world, 'new.org', { incognito: true })).rejects.toThrow(/private/i);
    const tabId = await allow(world, 'new.org', { lasts: 'tab', incognito: true });
    await answer(world, tabId, 'http://old-friend.org/');
    expect([await isPlain(world, PAGE, { tabId, incognito: true }), disk()]).toEqual([true, before]);
  });

  it('goes with "Remove all", and comes back with Undo', async () => {
    const world = await World.start(name);
    await allow(world, 'new.org');
    await world.send('exclude', { sites: ['plain.test'], until: 'session' });
    const both = async () => [await isPlain(world, PAGE), await isPlain(world, 'http://plain.test/')];
    const undo = await world.send('removeAll');
    expect(await both()).toEqual([false, false]);
    await world.send('undo', undo);
    expect(await both()).toEqual([true, true]);
  });

  it('is stored whole or not at all when the second of two writes fails', async () => {
    const world = await World.start(name);
    await world.send('exclude', { sites: ['wild.test'], until: 'always' });
    await world.send('exclude', { sites: ['plain.test'], until: 'session' });
    for (const area of ['local', 'session']) {
      world.faults = { [`${area}.set`]: () => Promise.reject(new Error('quota exceeded')) };
      await expect(world.send('removeAll')).rejects.toThrow('Nothing was changed');
      world.faults = {};
      await world.restart();
      for (const url of ['http://wild.test/', 'http://plain.test/']) expect(await isPlain(world, url)).toBe(true);
    }
  });

  it('leaves no address behind of a tab that closes a minute after its upgrade', async () => {
    const world = await World.start(name);
    const tabId = await playScene(world, 'works', { ...on('visited.org'), wait: 60_000 });
    expect(JSON.stringify(world.storage.session)).toContain('visited.org/page');
    world.stop();
    await world.closeTab(tabId);
    // Firefox cannot wake for a tab that closes, and forgets it at its next start.
    if (name === 'firefox') await world.restart();
    await world.clock.advance(1000);
    expect(JSON.stringify(world.storage.session)).not.toContain('visited.org/page');
  });
});

describe("Firefox's check of an allowed site", () => {
  const PROXY = { type: 'socks', host: '127.0.0.1', port: 9050 };
  const through = (proxyInfo) => (trace) =>
    withText(trace, 'listed.org', 'new.org').map((entry) => ({
      ...entry,
      details: entry.details && { ...entry.details, proxyInfo },
    }));

  it.each([
    ['a normal tab', {}, undefined, 1],
    ['a private window', { incognito: true }, undefined, 0],
    ['a container', { cookieStoreId: 'firefox-container-1' }, undefined, 0],
    ['a tab with a proxy of its own', { change: through(PROXY) }, null, 0],
    ['a tab with the proxy of all', { change: through(PROXY) }, PROXY, 1],
    ['the only tab without the proxy', { change: through(null) }, PROXY, 0],
  ])("takes the tab's own way, or is not made: %s", async (_, tab, ownProxy, requests) => {
    const world = await World.start('firefox', { ownProxy });
    const tabId = await playScene(world, 'refused', { ...on('new.org'), ...tab });
    const caller = { isPrivate: tab.incognito === true, page: 'warning' };
    await world.send('sayYes', { ...world.question(tabId), lasts: 'tab' }, caller);
    for (let i = 0; i < 2; i++) await answer(world, tabId, PAGE);
    expect(world.fetched).toHaveLength(requests);
  });
});

describe("Chrome's own question", () => {
  const request = (tabId, more) => ({ tabId, requestId: 'later', type: 'main_frame', url: PAGE, ...more });

  it('lets one address through, by GET, in its tab', async () => {
    const world = await World.start('chromium');
    const tabId = await playScene(world, 'asked', { wait: 25_000 });
    const cases = [
      [PAGE, { tabId }],
      [PAGE, {}],
      ['http://new.org/other', { tabId }],
    ];
    const answers = [];
    for (const [url, more] of cases) answers.push(await isPlain(world, url, more));
    expect([answers, world.warnings(), stored(world)]).toEqual([[true, false, false], [], []]);
  });

  it('lets no known host through', async () => {
    const world = await World.start('chromium');
    const tabId = await playScene(world, 'asked', on('listed.org', 'new.org'));
    expect(await isPlain(world, 'http://listed.org/page', { tabId })).toBe(false);
  });

  it('is the only one, and its yes is kept once HTTP has answered', async () => {
    const world = await World.start('chromium');
    await playScene(world, 'asked, yes');
    expect([world.warnings(), stored(world)]).toMatchObject([[], [{ host: 'new.org', cause: 'failure' }]]);
  });

  it('is the only one also about a redirect to HTTP', async () => {
    const world = await World.start('chromium');
    const tabId = await playScene(world, 'asked about a redirect to HTTP');
    expect([world.warnings(), await isPlain(world, PAGE, { tabId })]).toEqual([[], true]);
  });

  it.each([0, 25_000, 300_000])('allows nothing once the tab has left it after %i ms', async (delay) => {
    const world = await World.start('chromium');
    const trace = traceOf('chromium-asking', 'asked, elsewhere');
    const leaves = trace.findIndex(({ details }) => details?.url.includes('elsewhere'));
    const tabId = world.openTab();
    await play(world, tabId, trace.slice(0, leaves));
    await world.clock.advance(delay);
    if (delay > 30_000) world.stop();
    await play(world, tabId, trace.slice(leaves));
    await world.clock.advance(1000);
    expect([await isPlain(world, PAGE, { tabId }), stored(world)]).toEqual([false, []]);
  });

  it.each([
    ['a form', { method: 'POST' }],
    ['a load of a spared address', { url: 'http://new.org:8080/' }],
  ])('takes %s for no yes', async (_, more) => {
    const world = await World.start('chromium');
    const tabId = await playScene(world, 'asked');
    await world.fire('webRequest.onBeforeRequest', request(tabId, more));
    await world.fire('webRequest.onResponseStarted', request(tabId, { ...more, statusCode: 200 }));
    expect([await isPlain(world, PAGE, { tabId }), stored(world)]).toEqual([false, []]);
  });
});

it('tries no unknown host in Chromium while site access is withheld', async () => {
  const world = await World.start('chromium', { hasAccess: false });
  expect(await isPlain(world, PAGE)).toBe(true);
});
