import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { textOf } from '../../support/driver.js';

const storedSites = (browser) =>
  browser.api(
    async (api) => (await api.storage.local.get('settings')).settings?.allowances.map(({ host }) => host) ?? [],
  );

/** Chromium's rules, which must follow from what is stored. */
async function expectInstalled(browser, sites) {
  if (browser.name !== 'chromium') return;
  const rules = await browser.api((api) => api.declarativeNetRequest.getDynamicRules());
  expect(
    rules
      .filter(({ action }) => action.type === 'allowAllRequests')
      .flatMap(({ condition }) => condition.requestDomains),
  ).toEqual(sites);
}

export function storage(browser) {
  it('loses none of 100 changes at once from two pages', async () => {
    const pages = [browser.console, await browser.open('src/popup/index.html')];
    const sites = Array.from({ length: 100 }, (_, i) => `s${i}.wild.test`);
    await Promise.all(
      sites.map((site, i) => browser.send('exclude', { sites: [site], until: 'always' }, pages[i % 2])),
    );
    const stored = await storedSites(browser);
    expect(stored.toSorted()).toEqual(sites.toSorted());
    await expectInstalled(browser, stored);
    expect(await browser.visit('http://s99.wild.test/')).toEqual(['http://s99.wild.test/']);
  });

  it('keeps nothing on disk against which a visited site can be tested, but what the user allowed', async () => {
    const before = await browser.api((api) => api.storage.local.get());
    await browser.visit('http://qzxvisited.org/');
    await browser.send('exclude', { sites: ['qzxallowed.org'], until: 'always' });
    const total = async () => (await browser.api((api) => api.storage.local.get('stats'))).stats?.total ?? 0;
    await expect.poll(total).toBeGreaterThan(before.stats?.total ?? 0);

    const { stats, ...others } = await browser.api((api) => api.storage.local.get());
    expect(Object.values({ ...stats, days: 0, ...stats.days }).map((value) => typeof value)).not.toContain('string');
    expect(['revision', 'rulesRevision', 'settings', 'userRules', 'managed']).toEqual(
      expect.arrayContaining(Object.keys(others)),
    );
    const { profile } = browser.options;
    const files = readdirSync(profile, { recursive: true }).filter((path) => /extension/i.test(path));
    const holds = (name) =>
      files.some(
        (path) =>
          statSync(join(profile, path), { throwIfNoEntry: false })?.isFile() &&
          readFileSync(join(profile, path)).includes(name),
      );
    expect([holds('qzxvisited'), holds('qzxallowed')]).toEqual([false, true]);
  });

  it('brings the settings back from its second copy, and says so', async () => {
    await browser.send('exclude', { sites: ['wild.test'], until: 'always' });
    await browser.browser.stopBackground();
    await browser.api((api) => api.storage.local.clear());
    await browser.browser.stopBackground();
    expect((await browser.send('options')).problems).toEqual([expect.stringContaining('second copy')]);
    expect([await storedSites(browser), await browser.visit('http://wild.test/')]).toEqual([
      ['wild.test'],
      ['http://wild.test/'],
    ]);
    await browser.api((api) => api.storage.session.remove('wasRestored'));
  });

  it('says that the options hold a draft only while they do', async () => {
    const hasDraft = () => browser.api((api) => api.runtime.sendMessage('has-draft').then((answer) => answer === true));
    const page = await browser.advanced();
    expect(await hasDraft()).toBe(false);
    await browser.type(page, '#rule-text', 'shop.org');
    expect(await hasDraft()).toBe(true);
  });

  it('holds 10,000 exclusions', async () => {
    await browser.send('exclude', {
      sites: Array.from({ length: 10_000 }, (_, i) => `s${i}.wild.test`),
      until: 'always',
    });
    expect(await browser.visit('http://s9999.wild.test/')).toEqual(['http://s9999.wild.test/']);
    expect(await browser.visit('http://s10000.wild.test/')).toEqual(['https://s10000.wild.test/']);
    const page = await browser.open('src/options/index.html');
    await browser.type(page, '#exclusion-search', 's9876.');
    expect(await textOf(page, '#exclusions')).toContain('s9876.wild.test');
  });

  it('seeds the rules anew if the stored ones are damaged, or from another build', async () => {
    /** Gives the stored record's build and bytes, after doing `fault` to it. */
    const stored = (fault) =>
      browser.api(async (_, kind) => {
        const done = (request) => new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));
        const database = await done(indexedDB.open('packaged'));
        const files = () => database.transaction('files', 'readwrite').objectStore('files');
        const { build, content } = await done(files().get('engine.bin'));
        const bytes = new Uint8Array(await content.arrayBuffer());
        const faults = {
          altered: { build, content: new Blob([bytes.with(100, 0)]) },
          older: { build: 'older', content },
          'no record': 7,
        };
        if (kind) await done(files().put(faults[kind], 'engine.bin'));
        return `${build} ${bytes}`;
      }, fault);
    const good = await stored();
    expect(good.length).toBeGreaterThan(1000);
    for (const fault of ['altered', 'older', 'no record']) {
      await stored(fault);
      expect(await stored().catch(() => '')).not.toBe(good);
      await browser.browser.stopBackground();
      expect(await browser.visit('http://hooked.test/a/a/')).toEqual(['https://hooked.test/twice/a/']);
      await expect.poll(() => stored()).toEqual(good);
    }
  });

  it('makes an exception permanent on the options page', async () => {
    await browser.send('addException', { host: 'wild.test', until: 'days' });
    await browser.click(await browser.open('src/options/index.html'), '#exclusions button');
    await expect
      .poll(async () => (await browser.send('options')).allowances)
      .toMatchObject([{ host: 'wild.test', lifetime: { kind: 'always' } }]);
    expect(await browser.visit('http://wild.test/')).toEqual(['http://wild.test/']);
    expect(await browser.visit('http://a.wild.test/')).toEqual(['https://a.wild.test/']);
  });

  it('says on its pages that the stored settings cannot be read', async () => {
    await browser.browser.stopBackground();
    await browser.api((api) => api.storage.local.set({ settings: { formatVersion: 99 } }));
    await browser.browser.stopBackground();
    expect(await textOf(await browser.open('src/popup/index.html'), '#notices')).toContain('cannot be read');
  });
}
