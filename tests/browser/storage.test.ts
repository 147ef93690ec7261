import { join } from 'node:path';
import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { BROWSERS, textOf } from '../support/driver.js';
import { changedBuild, inBrowsers, ownBrowser } from '../support/suites.js';

const storedSites = (browser) =>
  browser.api(async (api) => (await api.storage.local.get('settings')).settings?.exclusions ?? []);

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

inBrowsers('storage', (browser) => {
  /** Leaves `items` for the background's next start. A running one may have a batched write due that would replace them. */
  const plant = async (items) => {
    await browser.browser.stopBackground();
    await browser.api((api, values) => api.storage.local.set(values), items);
    await browser.browser.stopBackground();
  };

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

  it('heals after a kill between storing a change and installing it', async () => {
    // What the killed background leaves behind: new settings, old rules.
    const settings = {
      ...JSON.parse(browser.defaults),
      rulesets: undefined,
      exclusions: ['plain.test'],
      crossSite: true,
    };
    await plant({ settings });
    await browser.connect();
    await expectInstalled(browser, ['plain.test']);
    expect(await browser.visit('http://plain.test/')).toEqual(['http://plain.test/']);
    expect(await browser.visit('http://moved.test/')).toEqual(['https://elsewhere.test/']);
  });

  it('keeps rules and settings in step when killed amid a run of changes', async () => {
    const sites = Array.from({ length: 60 }, (_, i) => `k${i}.wild.test`);
    const changes = sites.map((site) =>
      browser.send('exclude', { sites: [site], until: 'always' }).then(
        () => site,
        () => undefined,
      ),
    );
    await changes[2];
    await browser.browser.stopBackground();
    const confirmed = (await Promise.all(changes)).filter(Boolean);
    await browser.connect();
    const stored = await storedSites(browser);
    expect(stored).toEqual(expect.arrayContaining(confirmed));
    await expectInstalled(browser, stored);
    expect(await browser.visit(`http://${stored.at(-1)}/`)).toEqual([`http://${stored.at(-1)}/`]);
  });

  it('seeds the rules anew if the stored ones are damaged, or from another build', async () => {
    const read = () =>
      browser.api(async (api) => {
        const { id, content } = (await api.storage.local.get('engine')).engine;
        return `${id} ${content}`;
      });
    const good = await read();
    expect(good.length).toBeGreaterThan(1000);
    for (const fault of ['altered', 'older', 'no record']) {
      await browser.api(async (api, kind) => {
        const { id, content } = (await api.storage.local.get('engine')).engine;
        const altered =
          typeof content === 'string' ? `${content.slice(0, 100)}AAAA${content.slice(104)}` : content.with(100, 0);
        const engine = { altered: { id, content: altered }, older: { id: 'older', content }, 'no record': 7 }[kind];
        await api.storage.local.set({ engine });
      }, fault);
      expect(await read()).not.toBe(good);
      await browser.browser.stopBackground();
      expect(await browser.visit('http://hooked.test/a/a/')).toEqual(['https://hooked.test/twice/a/']);
      expect(await read()).toEqual(good);
    }
  });

  it("leaves a later release's settings as they are, says so, and goes on upgrading", async () => {
    const settings = { formatVersion: 2, sites: ['kept.test'] };
    await plant({ settings });
    await expect(browser.send('setFlag', { flag: 'crossSite', value: true })).rejects.toThrow(
      'format version 2, expected 1',
    );
    expect(await textOf(await browser.open('src/popup/index.html'), '#notices')).toContain('cannot be read');
    expect(await browser.api((api) => api.storage.local.get('settings'))).toEqual({ settings });
    expect(await browser.visit('http://plain.test/')).toEqual(['https://plain.test/']);
  });

  it('opens what format version 1 stored', async () => {
    await plant(JSON.parse(readFileSync(join('tests', 'formats', 'storage-1.json'), 'utf8')));
    const view = await browser.send('options');
    await browser.connect();
    expect(view).toMatchObject({
      problems: [],
      flags: { crossSite: true },
      stats: { total: 12 },
      channels: [{ name: 'Sample', rulesets: { count: 9 } }],
    });
    expect(await browser.visit('http://wild.test/')).toEqual(['http://wild.test/']);
    expect(await browser.visit('http://mine.test/')).toEqual(['https://mine.test/']);
    expect(await browser.visit('http://mixed.test/')).toEqual(['https://mixed.test/']);
  });
});

it.each(BROWSERS)('changes nothing and says why when storage is full, in %s', async (name) => {
  const build = await changedBuild(({ permissions }) => ({
    permissions: permissions.filter((one) => one !== 'unlimitedStorage'),
  }));
  const browser = await ownBrowser(name, { build, prefs: { 'dom.quotaManager.temporaryStorage.fixedLimit': 4096 } });
  await browser.send('exclude', { sites: ['plain.test'], until: 'always' });
  await browser.api(async (api) => {
    const noise = (length) =>
      Array.from({ length: length / 8 }, () => Math.random().toString(36).slice(2, 10)).join('');
    for (let size = 1 << 20, key = 0; size >= 1024;)
      await api.storage.local.set({ [key++]: noise(size) }).catch(() => (size /= 2));
  });
  const sites = ['wild.test', ...Array.from({ length: 20_000 }, (_, i) => `${(i * 2654435761).toString(36)}.test`)];
  await expect(browser.send('exclude', { sites, until: 'always' })).rejects.toThrow('Nothing was changed');
  expect(await storedSites(browser)).toEqual(['plain.test']);
  await expectInstalled(browser, ['plain.test']);
  expect(await browser.visit('http://wild.test/')).toEqual(['https://wild.test/']);
  await browser.send('exclude', { sites: ['wild.test'], until: 'session' });
  expect(await browser.visit('http://wild.test/')).toEqual(['http://wild.test/']);
});
