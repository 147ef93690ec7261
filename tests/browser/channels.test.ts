import { expect, it } from 'vitest';
import { channelFor, testKeys } from '../support/channel.js';
import { textOf, until } from '../support/driver.js';
import { inBrowsers } from '../support/suites.js';

const swap = (host, to) =>
  `<ruleset name="${host}"><target host="${host}"/><rule from="^http://[^/]+/" to="https://${to}/"/></ruleset>`;

inBrowsers('channels', (browser) => {
  const upgrades = async (host) => (await browser.visit(`http://${host}/`))[0].startsWith('https:');
  const subscribed = async (text, ...flags) => {
    const channel = await channelFor(browser);
    await channel.publish(text, ...flags);
    expect(await browser.send('addChannel', channel.input)).toMatchObject({ kind: 'updated' });
    return channel;
  };

  it('sets no alarm without a channel', async () => {
    expect(await browser.api((api) => api.alarms.getAll())).toEqual([]);
    expect(browser.network.seen.filter(({ url }) => url.includes('latest-'))).toEqual([]);
  });

  it('subscribes, updates and removes on the options page, and shows each outcome', async () => {
    const channel = await channelFor(browser);
    await channel.publish('one.test');
    const page = await browser.open('src/options/index.html');
    const status = () => textOf(page, '#channel-status');
    await browser.click(page, '#channel-summary');
    for (const [field, value] of Object.entries(channel.input))
      await browser.type(page, `#channel-form [name=${field}]`, value);
    await browser.click(page, '#channel-add');
    await expect.poll(status).toBe('Updated.');
    await browser.visit('http://none.test/');
    expect(await browser.fetch('http://one.test/')).toEqual(['https://one.test/']);

    let answer;
    channel.faults['latest-rulesets'] = (response) => (answer = () => response.writeHead(500).end());
    await browser.click(page, '#channels button');
    await until('the request', () => answer);
    expect(await status()).toBe('Updating…');
    answer();
    await expect.poll(status).toMatch(/failed.*latest-rulesets-timestamp: the server answered 500/);

    await browser.click(page, '#channels button:last-child');
    await expect.poll(status).toBe('Removed news.');
    expect(await upgrades('one.test')).toBe(false);
  });

  it("ranks a user's rule over a channel's over a packaged one", async () => {
    await subscribed(swap('plain.test', 'channel.plain.test'));
    expect(await browser.visit('http://plain.test/')).toEqual(['https://channel.plain.test/']);
    await browser.send('saveRules', { text: swap('plain.test', 'user.plain.test') });
    expect(await browser.visit('http://plain.test/')).toEqual(['https://user.plain.test/']);
  });

  it('enforces the scope, for rulesets and for Bloom lists', async () => {
    const channel = await channelFor(browser);
    await channel.publish('in.one.test\nout.one.test');
    await channel.publish('in.two.test\nout.two.test', '--bloom');
    await browser.send('addChannel', { ...channel.input, scope: '^http://in\\.' });
    const hosts = ['in.one.test', 'out.one.test', 'in.two.test', 'out.two.test', 'in.three.test'];
    const results = [];
    for (const host of hosts) results.push(await upgrades(host));
    expect(results).toEqual([true, false, true, false, false]);
    const note = await textOf(await browser.open('src/options/index.html'), '#channels');
    expect(note.includes('covers only page loads')).toBe(browser.name === 'chromium');
  });

  it('keeps the old rules through every failure, and then takes a good release', async () => {
    const channel = await subscribed('old.test', '--timestamp', '1000');
    const other = await channelFor(browser, 'other');
    await other.publish('other.test');
    await browser.send('addChannel', other.input);
    await channel.publish('new.test', '--timestamp', '2000');
    const failures = [
      ['default.', (response) => response.writeHead(404).end(), 'default.rulesets.2000.gz: not found'],
      [
        'default.',
        (response, content) =>
          response
            .writeHead(200, { 'content-length': content.length })
            .write(content.subarray(0, 20), () => response.destroy()),
        /cut short|cannot be reached|signature/,
      ],
      ['default.', (response, content) => response.write(content.subarray(0, 20)), 'sent nothing for 15 seconds'],
      ['rulesets-signature', (response, content) => response.end(content.reverse()), 'the signature does not match'],
      ['latest-rulesets', (response) => response.end('99999999999'), 'dated in the future'],
      ['latest-rulesets', (response) => response.end('999'), 'older than the installed release 1000'],
    ];
    for (const [file, fault, reason] of failures) {
      channel.faults = { [file]: fault };
      expect((await channel.update()).reason).toMatch(reason);
      expect([await upgrades('old.test'), await upgrades('new.test')]).toEqual([true, false]);
    }
    expect(await upgrades('other.test')).toBe(true);
    channel.faults = {};
    expect(await channel.update()).toMatchObject({ kind: 'updated' });
    expect([await upgrades('old.test'), await upgrades('new.test')]).toEqual([false, true]);
    expect(await channel.update()).toMatchObject({ kind: 'current' });
  });

  it('updates the rulesets from a host that answers every missing file with a page', async () => {
    const channel = await channelFor(browser);
    await channel.publish('one.test');
    channel.faults['latest-bloom'] = (response) => response.end('<!DOCTYPE html>\n<title>Our site</title>');
    expect(await browser.send('addChannel', channel.input)).toMatchObject({ kind: 'updated' });
    expect(await upgrades('one.test')).toBe(true);
  });

  it('says that its answers are on another site, and can allow that for this channel alone', async () => {
    await subscribed(swap('tips.test', 'tips.onion').replace('https', 'http'));
    expect(await browser.visit('http://tips.test/')).toEqual(['http://tips.test/']);
    const page = await browser.open('src/options/index.html');
    expect(await textOf(page, '#channels')).toContain('1 of its rulesets leads to another site');
    await browser.click(page, '#channels button[aria-label^="Allow"]');
    await expect.poll(() => textOf(page, '#channels')).toContain('Forbid other sites');
    expect(await browser.visit('http://tips.test/')).toEqual(['http://tips.onion/']);
    expect(await browser.visit('http://moved.test/')).toEqual(['http://moved.test/']);
  });

  it("refuses a release under someone else's key", async () => {
    const channel = await channelFor(browser);
    await channel.publish('one.test', '--key', (await testKeys('other-keys')).privateFile);
    expect((await browser.send('addChannel', channel.input)).reason).toContain('signature does not match');
    expect(await upgrades('one.test')).toBe(false);
  });

  it.each(['download', 'swap'])('has one whole release after a kill during the %s', async (moment) => {
    const channel = await subscribed('old.test');
    await channel.publish(['new.test', ...Array.from({ length: 20_000 }, (_, i) => `h${i}.test`)].join('\n'));
    const reached =
      moment === 'download'
        ? new Promise((resolve) => (channel.faults['default.'] = resolve))
        : browser.api(
            (api) =>
              new Promise((resolve) => api.storage.onChanged.addListener((changes) => changes.writer && resolve(1))),
          );
    const update = channel.update().catch(() => undefined);
    await reached;
    await browser.browser.stopBackground();
    await update;
    channel.faults = {};
    await browser.connect();
    expect([await upgrades('old.test'), await upgrades('new.test')]).toEqual(
      moment === 'download' ? [true, false] : [false, true],
    );
    await channel.publish('later.test');
    expect(await channel.update()).toMatchObject({ kind: 'updated' });
    expect(await upgrades('later.test')).toBe(true);
  });

  it('checks by alarm once a day has passed', async () => {
    const channel = await subscribed('old.test');
    await channel.publish('new.test');
    await until('the alarm', async () => (await browser.api((api) => api.alarms.getAll())).length === 1);
    await browser.api(async (api) => {
      const [key, outcome] = Object.entries(await api.storage.local.get()).find(([name]) =>
        name.startsWith('outcome/'),
      );
      await api.storage.local.set({ [key]: { ...outcome, time: outcome.time - 25 * 3600 * 1000 } });
      await api.alarms.create((await api.alarms.getAll())[0].name, { when: Date.now() + 100 });
    });
    await expect.poll(() => upgrades('new.test')).toBe(true);
  });
});
