import { beforeEach, expect, it, vi } from 'vitest';
import { Activity } from '../../src/background/activity/activity.js';

// A real browser cannot be made to deliver its events in a given order, so these play each order against a mock.
const browser = vi.hoisted(() => {
  const event = () => ({
    addListener(listener) {
      this.fire = listener;
    },
  });
  const storage = { get: async () => ({}), set: async () => undefined };
  return {
    webRequest: { onBeforeRedirect: event(), onErrorOccurred: event() },
    webNavigation: { onCommitted: event() },
    tabs: { onRemoved: event(), query: async () => [], update: vi.fn(async () => undefined) },
    storage: { local: storage, session: storage },
    runtime: { getURL: (path) => `moz-extension://id/${path}` },
  };
});
vi.mock('webextension-polyfill', () => ({ default: browser }));
vi.mock('../../src/background/activity/toolbar.js', async (original) => ({
  ...(await original()),
  Toolbar: class {
    refresh() {}
    refreshLater() {}
  },
}));
vi.stubGlobal('navigator', { onLine: true });

const UPGRADE = { from: 'http://a.test/', to: 'https://a.test/', source: { kind: 'ruleset', name: 'A' } };
const [BEFORE, TARGET] = ['https://before.test/', 'https://www.a.test/'];
let activity;

const at = (timeStamp, url) => ({ tabId: 1, frameId: 0, type: 'main_frame', url, timeStamp });
const commit = (time, url, documentId) => browser.webNavigation.onCommitted.fire({ ...at(time, url), documentId });
const image = (host, owner) =>
  activity.upgraded({ ...at(0, ''), type: 'image', ...owner }, { ...UPGRADE, from: `http://${host}/` }, true);
const fail = (time, url) =>
  browser.webRequest.onErrorOccurred.fire({ ...at(time, url), error: 'NS_ERROR_CONNECTION_REFUSED' });
const warnings = () => browser.tabs.update.mock.calls.map(([, { url }]) => url);

/** A page, then an upgraded load that its server redirects. */
const EVENTS = {
  before: () => commit(1, BEFORE),
  upgrade: () => activity.upgraded(at(2, UPGRADE.from), UPGRADE, true),
  redirect: () => browser.webRequest.onBeforeRedirect.fire({ ...at(3, UPGRADE.to), redirectUrl: TARGET }),
  error: () => fail(4, TARGET),
  commit: () => commit(5, TARGET),
};

async function deliver(order) {
  for (const name of order.split(' ')) await EVENTS[name]();
}

beforeEach(async () => {
  browser.tabs.update.mockClear();
  activity = new Activity({ platform: { servesNormal: true } });
  await activity.ready;
});

it.each([
  'before upgrade redirect error commit',
  'before upgrade redirect commit error',
  'before upgrade commit redirect error',
  'upgrade before commit redirect error',
])('warns of a failed load whose events come as: %s', async (order) => {
  await deliver(order);
  expect(warnings().map((url) => Object.fromEntries(new URL(url).searchParams))).toMatchObject([
    { failure: 'connection', from: UPGRADE.from, back: BEFORE },
  ]);
  await commit(6, warnings()[0]);
  expect(activity.tabs.get(1).failed).toEqual(UPGRADE);
});

it.each(['before upgrade redirect commit', 'before upgrade commit redirect', 'upgrade before commit redirect'])(
  'credits a page once whose events come as: %s',
  async (order) => {
    await deliver(order);
    expect(activity.tabs.get(1)).toMatchObject({ url: TARGET, pageUpgrade: UPGRADE, count: 1 });
  },
);

it('takes neither blame nor credit for a later load of the same address', async () => {
  await deliver('before upgrade redirect commit');
  await fail(6, TARGET);
  await commit(7, TARGET);
  expect(warnings()).toEqual([]);
  expect(activity.tabs.get(1)).toMatchObject({ pageUpgrade: undefined, count: 0 });
});

/** Two pages in turn, and upgrades of their images. */
const PARTS = {
  old: () => commit(1, BEFORE, 'OLD'),
  oldImage: () => image('old.test', { documentId: 'OLD' }),
  oldFrame: () => image('old.test', { documentId: 'OLD-FRAME', parentDocumentId: 'OLD', frameId: 2 }),
  new: () => commit(2, TARGET, 'NEW'),
  newImage: () => image('new.test', { documentId: 'NEW' }),
  newFrame: () => image('new.test', { documentId: 'NEW-FRAME', parentDocumentId: 'NEW', frameId: 3 }),
};

it.each([
  'old oldImage new newImage newImage',
  'old oldImage newImage new newImage',
  'old newImage oldFrame newImage new',
  'newImage new newImage',
  'old new oldImage newImage oldFrame newFrame',
  'new newImage old new newImage oldImage newImage',
])("counts a page's own upgrades, and no others, when events come as: %s", async (order) => {
  for (const name of order.split(' ')) await PARTS[name]();
  expect(activity.tabs.get(1)).toMatchObject({ count: 2, hosts: [['new.test', 2]] });
});

it('counts from the commit where the browser names no documents', async () => {
  await commit(1, BEFORE);
  image('old.test');
  await commit(2, TARGET);
  image('new.test');
  expect(activity.tabs.get(1)).toMatchObject({ count: 1, hosts: [['new.test', 1]] });
});

it('goes on counting for a document that is committed twice', async () => {
  for (const name of ['new', 'new', 'newImage']) await PARTS[name]();
  expect(activity.tabs.get(1).count).toBe(1);
});
