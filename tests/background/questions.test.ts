import { describe, expect, it } from 'vitest';
import { play, playScene, traceOf, withText } from '../support/fake/traces.js';
import { FAKES, World } from '../support/fake/world.js';

const FIELDS = [{ name: 'Letter', value: 'Dear Ann,\nпривет' }];
const FORM = { kind: 'form', form: { action: 'http://listed.org/page', fields: FIELDS } };
const fieldsFor = async (world, tabId, options) => (await world.send('warning', world.question(tabId), options)).fields;

describe.each(FAKES)("a form's text in %s", (name) => {
  async function sendForm(world, { trace = traceOf(name, 'form'), ...tab } = {}) {
    const tabId = world.openTab(undefined, tab);
    await world.sendFromPage(tabId, FORM);
    await play(world, tabId, trace);
    await world.clock.advance(1000);
    return tabId;
  }

  it('is handed to its question once, and reaches neither the disk nor an address', async () => {
    const world = await World.start(name);
    const tabId = await sendForm(world);
    expect(JSON.stringify([world.storage.local, world.orders])).not.toContain('Ann');
    expect([await fieldsFor(world, tabId), await fieldsFor(world, tabId)]).toEqual([FIELDS, []]);
    expect(world.everythingHeld()).not.toContain('Ann');
  });

  it('outlasts minutes of silence, and a stop of the background', async () => {
    const world = await World.start(name);
    const trace = traceOf(name, 'form');
    const failure =
      trace.findIndex(({ event, details }) => event === 'webRequest.onBeforeRequest' && details.method === 'POST') + 1;
    const tabId = await sendForm(world, { trace: trace.slice(0, failure) });
    await world.changeTab(tabId, { status: 'loading' });
    await world.clock.advance(135_000);
    await world.restart();
    await play(world, tabId, trace.slice(failure));
    await world.clock.advance(1000);
    expect(await fieldsFor(world, tabId)).toEqual(FIELDS);
  });

  it('outlasts a failure that wakes the background, which reads the tab before it hears of that', async () => {
    const world = await World.start(name);
    const trace = traceOf(name, 'form');
    const sent =
      trace.findIndex(({ event, details }) => event === 'webRequest.onBeforeRequest' && details.method === 'POST') + 1;
    const tabId = await sendForm(world, { trace: [...trace.slice(0, sent), { at: 0, tab: { status: 'loading' } }] });
    world.stop();
    // Firefox's error page has no icon yet, and takes no script.
    const { tab, top } = trace.findLast((entry) => entry.tab);
    await world.changeTab(tabId, { ...tab, top, favIconUrl: undefined });
    world.answerOfPage = () => Promise.reject(new Error('Missing host permission for the tab'));
    await world.restart();
    const { details } = trace.findLast(({ event }) => event === 'webRequest.onErrorOccurred');
    await world.fire('webRequest.onErrorOccurred', { ...details, tabId, timeStamp: world.clock.now });
    await world.clock.advance(1000);
    expect(await fieldsFor(world, tabId)).toEqual(FIELDS);
    expect((await world.send('options')).stats.total).toBe(0);
  });

  it('is also read in the web pages that were open before its script was there, unless they are excluded', async () => {
    const world = await World.start(name);
    await world.send('exclude', { sites: ['shop.org'], until: 'always' });
    await world.send('setFlag', { flag: 'enabled', value: false });
    const [open] = ['https://news.org/', 'http://www.shop.org/', 'about:blank'].map((url) => world.openTab(url));
    const startBrowser = () => world.fire('runtime.onStartup', {});
    await startBrowser();
    expect(world.injected).toEqual([]);
    await world.send('setFlag', { flag: 'enabled', value: true });
    await world.send('exclude', { sites: ['other.org'], until: 'always' });
    await world.restart();
    expect(world.injected).toEqual([open]);
    await startBrowser();
    expect(world.injected).toEqual([open, open]);
  });

  it.each(['before', 'after'])('follows a form into another tab, if it is reported %s the load', async (order) => {
    const world = await World.start(name);
    const opener = world.openTab();
    if (order === 'before') await world.sendFromPage(opener, FORM);
    const tabId = await playScene(world, 'form');
    if (order === 'after') await world.sendFromPage(opener, FORM);
    expect(await fieldsFor(world, tabId)).toEqual(FIELDS);
    await world.clock.advance(15_000);
    expect(world.everythingHeld()).not.toContain('Ann');
  });

  it.runIf(name === 'firefox').each([
    ['before the tab has its address', {}, 100],
    ['while it loads', { url: 'https://listed.org/page', status: 'loading' }, 1000],
  ])("is known to be the opener's, if Firefox tells of the error page %s", async (_, early, lag) => {
    const world = await World.start(name);
    const openerTabId = world.openTab();
    const trace = traceOf(name, 'form');
    const told = trace.findIndex(({ event }) => event === 'webNavigation.onCommitted');
    const late = trace.slice(told + 1).map((entry) => ({ ...entry, at: entry.at + lag }));
    const before = { ...trace[told - 1], tab: { ...trace[told - 1].tab, ...early } };
    await sendForm(world, { trace: [...trace.slice(0, told), before, trace[told], ...late], openerTabId });
    const asked = world.orders.filter(({ kind }) => kind === 'create');
    expect(asked.map(({ url }) => new URL(url).searchParams.get('formTab'))).toEqual([String(openerTabId)]);
  });

  it('does not follow one from a private window into a normal tab', async () => {
    const world = await World.start(name);
    const opener = world.openTab(undefined, { incognito: true });
    await world.wake(true);
    await world.sendFromPage(opener, FORM);
    expect(await fieldsFor(world, await playScene(world, 'form'))).toEqual([]);
  });

  it('goes if no question asks for it', async () => {
    const world = await World.start(name);
    await sendForm(world);
    await world.clock.advance(15_000);
    expect(world.everythingHeld()).not.toContain('Ann');
  });

  it('goes as soon as the form has arrived', async () => {
    const world = await World.start(name);
    const asForm = (entry) =>
      entry.event?.startsWith('webRequest') ? { ...entry, details: { ...entry.details, method: 'POST' } } : entry;
    await sendForm(world, { trace: traceOf(name, 'works').map(asForm) });
    expect(world.everythingHeld()).not.toContain('Ann');
  });

  it.each([
    ['a secure address', { ...FORM.form, action: 'https://listed.org/page' }],
    ['too much', { ...FORM.form, fields: [{ name: 'Ann', value: 'x'.repeat(600_000) }] }],
    ['no text', { ...FORM.form, fields: [{ name: 'Ann', value: {} }] }],
  ])('is not kept if a page reports %s', async (_, form) => {
    const world = await World.start(name);
    await world.sendFromPage(world.openTab(), { kind: 'form', form });
    expect(world.everythingHeld()).not.toContain('Ann');
  });
});

describe.each(FAKES)('a question in %s', (name) => {
  it.each([
    ['another site', 'http://start.test', 'yes'],
    ['a secure page of its site', 'https://listed.org', 'yes'],
    ['its own site', 'http://www.listed.org', undefined],
  ])('knows whether a link from %s is foreign', async (_, origin, foreign) => {
    const world = await World.start(name);
    const from = name === 'chromium' ? { initiator: origin } : { originUrl: `${origin}/` };
    const change = (trace) =>
      trace.map((entry) => ({ ...entry, details: entry.details && { ...entry.details, ...from } }));
    await playScene(world, 'refused', { change });
    expect(world.warnings().map((query) => query.foreign)).toEqual([foreign]);
  });

  it.each([
    ['just', 200, 'yes'],
    ['long', 120_000, undefined],
  ])('calls its host a sign-in page only if the tab has %s asked for one', async (_, delay, signIn) => {
    const world = await World.start(name);
    const tabId = world.openTab();
    await world.fire('webRequest.onBeforeRequest', {
      tabId,
      requestId: 'probe',
      type: 'main_frame',
      url: 'http://neverssl.com/',
    });
    await world.clock.advance(delay);
    await play(world, tabId, withText(traceOf(name, 'refused'), 'listed.org', 'wifi.hotel.org'));
    await world.clock.advance(1000);
    expect(world.warnings().map((query) => query.signIn)).toEqual([signIn]);
  });

  it.each([
    ['setLevel', { level: 'known' }],
    ['setFlag', { flag: 'siteList', value: false }],
    ['alwaysUpgrade', { host: 'secret.org' }],
    ['saveRules', { text: 'secret.org' }],
    ['undo', { switches: { 'packaged/secret.org': false } }],
    ['pause', {}],
  ])('lets no private window store anything by %s', async (command, input) => {
    const world = await World.start(name);
    world.openTab(undefined, { incognito: true });
    await world.wake(true);
    await expect(world.send(command, input, { isPrivate: true })).rejects.toThrow('private window');
    expect(world.storage.local).toEqual({});
  });

  it('takes no command from a web page, or from another extension', async () => {
    const world = await World.start(name);
    const command = { command: 'setFlag', input: { flag: 'enabled', value: false }, isPrivate: false };
    await world.sendFromPage(world.openTab('https://evil.org/src/options/index.html'), command);
    world.deliver(world.workers[0], 'runtime.onMessage', command, {
      id: 'other',
      url: `${world.origin}src/options/index.html`,
    });
    await world.clock.advance(1000);
    expect(await world.destination('http://plain.test/')).toBe('https://plain.test/');
  });
});
