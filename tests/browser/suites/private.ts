import { expect, it } from 'vitest';
import { addressOf, until } from '../../support/driver.js';

export function privateWindows(browser) {
  it('are protected, and nothing of them is stored or left', async () => {
    await browser.browser.allowPrivate();
    await browser.connect();
    await browser.send('resetStats');
    const stored = () => browser.api((api) => api.storage.local.get());
    const before = await stored();
    const [options, page] = await browser.privateWindow();

    expect(await browser.visit('http://secret.wild.test/', page)).toEqual(['https://secret.wild.test/']);
    expect(await browser.visit('http://hooked.test/a/a/', page)).toEqual(['https://hooked.test/twice/a/']);
    expect(await browser.visit('http://hooked.test/a/b/', page)).toEqual(['http://hooked.test/a/b/']);

    browser.network.breakHttps('wild.test', 'refused');
    await browser.begin('http://wild.test/', page);
    expect(await browser.warning(page, options)).not.toContain('30 days');
    await browser.click(page, '#tab');
    await expect.poll(() => addressOf(page)).toBe('http://wild.test/');
    expect(await browser.visit('http://a.wild.test/')).toEqual(['https://a.wild.test/']);
    expect((await browser.send('options')).allowances).toEqual([]);
    await expect(browser.send('addException', { host: 'secret.test', until: 'days' }, options)).rejects.toThrow(
      'private window',
    );

    await browser.send('exclude', { sites: ['plain.test', 'secret.test'], until: 'always' }, options);
    expect(await browser.visit('http://plain.test/', page)).toEqual(['http://plain.test/']);
    await expect(browser.send('alwaysUpgrade', { host: 'secret.test' }, options)).rejects.toThrow('private window');
    // The one upgrade in the normal window marks when the counts have been written.
    await until('the counts', async () => (await stored()).stats.total);
    expect(await stored()).toEqual({ ...before, stats: expect.objectContaining({ total: 1 }) });
    expect((await browser.send('options')).stats.topSites).toEqual([['wild.test', 1]]);

    // In Chromium, the worker for normal windows takes this from the private one.
    await browser.send('setFlag', { flag: 'enabled', value: false }, options);
    expect(await browser.visit('http://cdn.test/', page)).toEqual(['http://cdn.test/']);
    await browser.send('setFlag', { flag: 'enabled', value: true });

    for (const tab of [page, options]) await tab.close();
    const held = () =>
      browser.api(async (api) =>
        JSON.stringify([await api.storage.session.get(), await api.declarativeNetRequest?.getSessionRules()]),
      );
    await expect.poll(async () => (await held()).match(/.{0,200}secret.{0,100}/g)).toBeNull();
    const [, later] = await browser.privateWindow();
    expect(await browser.visit('http://plain.test/', later)).toEqual(['https://plain.test/']);
  });
}
