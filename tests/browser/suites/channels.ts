import { expect, it } from 'vitest';
import { channelFor } from '../../support/channel.js';
import { newKeys } from '../../support/fake/channel.js';
import { textOf, until } from '../../support/driver.js';

const swap = (host, to) =>
  `<ruleset name="${host}"><target host="${host}"/><rule from="^http://[^/]+/" to="https://${to}/"/></ruleset>`;

export function channels(browser) {
  const upgrades = async (host) => (await browser.visit(`http://${host}/`))[0].startsWith('https:');
  const subscribed = async (text, ...flags) => {
    const channel = await channelFor(browser);
    await channel.publish(text, ...flags);
    expect(await browser.send('addChannel', channel.input)).toMatchObject({ kind: 'updated' });
    return channel;
  };

  it('subscribes, updates and removes on the options page, and shows each outcome', async () => {
    const channel = await channelFor(browser);
    await channel.publish('one.test');
    const page = await browser.advanced();
    const status = () => textOf(page, '#channel-status');
    await browser.click(page, '#channel-summary');
    for (const [field, value] of Object.entries(channel.input))
      await browser.type(page, `#channel-form [name=${field}]`, value);
    await browser.type(page, '#channel-form [name=key]', newKeys().publicKey);
    await browser.click(page, '#channel-add');
    await expect.poll(status).toContain('You are not subscribed');
    expect((await browser.send('options')).channels).toEqual([]);
    // The other fields have stayed.
    await browser.type(page, '#channel-form [name=key]', channel.input.key);
    await browser.click(page, '#channel-add');
    await expect.poll(status).toBe('Updated.');
    await browser.visit('http://none.test/');
    expect(await browser.loadScript('http://one.test/')).toEqual(['https://one.test/']);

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
    const note = await textOf(await browser.advanced(), '#channels');
    expect(note.includes('covers only page loads')).toBe(browser.name === 'chromium');
  });

  it('says that its answers are on another site, and can allow that for this channel alone', async () => {
    await subscribed(swap('tips.test', 'tips.onion').replace('https', 'http'));
    expect(await browser.visit('http://tips.test/')).toEqual(['http://tips.test/']);
    const page = await browser.advanced();
    expect(await textOf(page, '#channels')).toContain('1 of its rulesets leads to another site');
    await browser.click(page, '#channels button[aria-label^="Allow"]');
    await expect.poll(() => textOf(page, '#channels')).toContain('Forbid other sites');
    expect(await browser.visit('http://tips.test/')).toEqual(['http://tips.onion/']);
    expect(await browser.visit('http://moved.test/')).toEqual(['http://moved.test/']);
  });
}
