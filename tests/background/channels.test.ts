import { beforeEach, describe, expect, it } from 'vitest';
import { channelIn, newKeys } from '../support/fake/channel.js';
import { FAKES, World } from '../support/fake/world.js';

const HOUR = 3_600_000;

describe.each(FAKES)('a channel in %s', (name) => {
  let world, channel;
  const upgraded = async (...hosts) => {
    const answers = [];
    for (const host of hosts) answers.push((await world.destination(`http://${host}/`)).startsWith('https:'));
    return answers;
  };
  async function subscribe() {
    await channel.publish('old.test');
    expect(await world.send('addChannel', channel.input)).toMatchObject({ kind: 'updated' });
    await channel.publish('new.test');
  }
  beforeEach(async () => {
    world = await World.start(name);
    channel = channelIn(world);
  });

  it('is the only cause of an alarm or a request', async () => {
    await world.clock.advance(48 * HOUR);
    expect([world.alarms.size, world.fetched]).toEqual([0, []]);
  });

  it('comes back whole by Undo while its server is out of reach, and still refuses an older release', async () => {
    await subscribe();
    const { id } = (await world.send('options')).channels[0];
    const undo = await world.send('removeChannel', { id });
    expect(world.everythingHeld()).not.toContain(id);
    channel.faults = { 'latest-rulesets': () => new Response('999') };
    await world.send('undo', undo);
    await world.restart();
    expect([await upgraded('old.test'), (await channel.update()).reason]).toEqual([
      [true],
      expect.stringContaining('older'),
    ]);
  });

  it('comes back with its rules if the browser has dropped its storage', async () => {
    await subscribe();
    world.storage.local = {};
    world.servers.length = 0;
    await world.restart();
    expect(await upgraded('old.test')).toEqual([true]);
  });

  it('keeps the old rules through every failure, and then takes a good release', async () => {
    await subscribe();
    const cutShort = () => new Response(new ReadableStream({ pull: (stream) => stream.error(new Error('reset')) }));
    const failures = [
      ['default.', () => new Response('', { status: 404 }), 'default.rulesets.1001.gz: not found'],
      ['default.', cutShort, 'cut short'],
      ['rulesets-signature', (content) => new Response(content.toReversed()), 'the signature does not match'],
      ['latest-rulesets', () => new Response('99999999999'), 'dated in the future'],
      ['latest-rulesets', () => new Response('999'), 'older than the installed one of 1970-01-01 00:16:40 UTC'],
    ];
    for (const [file, fault, reason] of failures) {
      channel.faults = { [file]: fault };
      expect((await channel.update()).reason).toMatch(reason);
      expect(await upgraded('old.test', 'new.test')).toEqual([true, false]);
    }
    channel.faults = { 'default.': () => undefined };
    const stalled = channel.update();
    await world.clock.advance(16_000);
    expect((await stalled).reason).toContain('sent nothing for 15 seconds');

    channel.faults = {};
    expect(await channel.update()).toMatchObject({ kind: 'updated' });
    expect(await upgraded('old.test', 'new.test')).toEqual([false, true]);
    expect(await channel.update()).toMatchObject({ kind: 'current' });
  });

  it('is updated from a host that answers every missing file with a page', async () => {
    channel.faults['latest-bloom'] = () => new Response('<!DOCTYPE html>\n<title>Our site</title>');
    await subscribe();
    expect(await upgraded('old.test')).toEqual([true]);
  });

  it("refuses a release under someone else's key", async () => {
    await channel.publish('one.test', newKeys());
    await expect(world.send('addChannel', channel.input)).rejects.toThrow(/not subscribed.*signature does not match/);
    expect([await upgraded('one.test'), (await world.send('options')).channels]).toEqual([[false], []]);
  });

  it.each(['download', 'swap'])('has one whole release after a stop during the %s', async (moment) => {
    await subscribe();
    await new Promise((stopped) => {
      const stop = () => void (world.stop(), stopped());
      if (moment === 'download') channel.faults['default.'] = stop;
      else world.faults['local.set'] = (items) => (Object.assign(world.storage.local, items), stop());
      void channel.update();
    });
    [channel.faults, world.faults] = [{}, {}];
    await world.wake();
    expect(await upgraded('old.test', 'new.test')).toEqual(moment === 'download' ? [true, false] : [false, true]);
    await channel.publish('later.test');
    expect(await channel.update()).toMatchObject({ kind: 'updated' });
  });

  it('is checked by an alarm once a day has passed', async () => {
    await subscribe();
    world.stop();
    await world.clock.advance(23 * HOUR);
    expect(await upgraded('new.test')).toEqual([false]);
    await world.clock.advance(2.5 * HOUR);
    await expect.poll(() => upgraded('new.test')).toEqual([true]);
  });
});

it("lists an image on a Bloom list's host as plain in Chromium, and not as failing, while its page still loads", async () => {
  const world = await World.start('chromium');
  const channel = channelIn(world);
  await channel.publish('bloom.test', { isBloom: true });
  await world.send('addChannel', channel.input);
  const tabId = world.openTab('http://none.test/', { status: 'loading' });
  const image = { requestId: '1', type: 'image', url: 'http://bloom.test/a', documentId: `document-${tabId}` };
  await world.fire('webRequest.onSendHeaders', { tabId, ...image });
  await world.clock.advance(15_000);
  expect((await world.send('popup', { tabId })).page).toMatchObject({
    plain: [{ host: 'bloom.test', reason: 'browser-limit' }],
    failed: [],
  });
});
