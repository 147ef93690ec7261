import { readFileSync, writeFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { certify } from '../../scripts/samples/certified-web.js';
import { channelFor } from '../support/channel.js';
import { BROWSERS, textOf } from '../support/driver.js';
import { shareBrowser } from '../support/suites.js';
import { authority, hostList, proberOn } from '../support/prober/prober.js';

const HOSTS = ['listed.test', 'plain.test', 'new.test'];
const certificates = Object.fromEntries(
  await Promise.all(HOSTS.map(async (host) => [host, await certify(host, { issuer: authority })])),
);

function withdrawal(browser) {
  it('withdraws a site that lost its HTTPS, upgrades it again once it recovers, and adds a new one', async () => {
    const { probe, file } = await proberOn({
      tls: (host) => browser.network.faults.get(host) ?? certificates[host],
      answer: (_, response) => response.end('<title>Shop</title>Bread'),
    });
    const channel = await channelFor(browser);
    /** Makes all results so far a day older, checks again, and publishes. */
    async function nextDay() {
      const older = (_, time) => `"time":"${new Date(Date.parse(time) - 864e5).toISOString()}"`;
      writeFileSync(file, readFileSync(file, { encoding: 'utf8', flag: 'a+' }).replace(/"time":"(.*?)"/g, older));
      await probe([hostList(HOSTS)]);
      await channel.publishFile(file);
    }
    const explain = async (url) => {
      const page = await browser.advanced();
      await browser.type(page, '#test-input', url);
      await browser.click(page, '#test');
      await expect.poll(() => textOf(page, '#test-status')).not.toBe('');
      return textOf(page, 'main');
    };

    expect(await browser.visit('http://new.test/')).toEqual(['http://new.test/']);
    for (const host of ['listed.test', 'plain.test']) browser.network.breakHttps(host, 'refused');
    await nextDay();
    await browser.send('addChannel', channel.input);
    expect(await browser.visit('http://new.test/')).toEqual(['https://new.test/']);
    expect(await browser.warningFor('http://listed.test/')).toContain('The site list');

    await nextDay();
    await channel.update();
    browser.page = await browser.browser.newPage();
    expect(await browser.visit('http://listed.test/')).toEqual(['http://listed.test/']);
    expect(await browser.loadScript('http://plain.test/')).toEqual(['http://plain.test/']);
    expect(await browser.loadScript('http://www.listed.test/')).toEqual(['https://www.listed.test/']);
    expect(await explain('listed.test')).toMatch(/The channel “news” withdraws this host[^]*Withdraws 2 hosts/);

    browser.network.faults.clear();
    await browser.send('setLevel', { level: 'strict' });
    expect(await browser.visit('http://listed.test/')).toEqual(['https://listed.test/']);
    await browser.send('setLevel', { level: 'all' });
    await nextDay();
    await channel.update();
    expect(await browser.visit('http://listed.test/')).toEqual(['https://listed.test/']);
    expect((await browser.send('options')).channels[0].rulesets.withdrawn).toBe(0);
  });
}

for (const name of BROWSERS) shareBrowser(name, { 'a channel that checks sites': withdrawal });
