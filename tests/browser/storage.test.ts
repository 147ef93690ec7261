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

  it('ends an exception when its time is up, and can make one permanent', async () => {
    await browser.send('addException', { host: 'wild.test', until: 'days' });
    await browser.click(await browser.open('src/options/index.html'), '#exceptions button');
    await expect
      .poll(async () => (await browser.send('options')).exceptions)
      .toEqual([{ host: 'wild.test', until: 'always' }]);
    const settings = JSON.parse(await browser.send('exportSettings'));
    settings.exceptions.push({ host: 'plain.test', until: Date.now() + 4000 });
    await browser.send('importSettings', { file: 'a.json', base64: btoa(JSON.stringify(settings)) });
    expect(await browser.visit('http://plain.test/')).toEqual(['http://plain.test/']);
    await expect.poll(() => browser.visit('http://plain.test/'), { interval: 500 }).toEqual(['https://plain.test/']);
    expect(await browser.visit('http://www.wild.test/')).toEqual(['http://www.wild.test/']);
    expect(await browser.visit('http://a.wild.test/')).toEqual(['https://a.wild.test/']);
  });

  it("leaves a later release's settings as they are, says so, and goes on upgrading", async () => {
    const settings = { formatVersion: 3, sites: ['kept.test'] };
    await plant({ settings });
    await expect(browser.send('setFlag', { flag: 'crossSite', value: true })).rejects.toThrow(
      'format version 3, expected 2',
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
    expect(await browser.visit('http://listed.test/')).toEqual(['https://listed.test/']);
  });

  it('imports what format version 1 exported, whole', async () => {
    const { settings, userRules } = JSON.parse(readFileSync(join('tests', 'formats', 'storage-1.json'), 'utf8'));
    await browser.send('importSettings', {
      file: 'old.json',
      base64: btoa(JSON.stringify({ ...settings, ...userRules })),
    });
    const channels = settings.channels.map((channel) => ({ ...channel, id: expect.any(String), crossSite: false }));
    expect(JSON.parse(await browser.send('exportSettings'))).toEqual({
      ...{ ...settings, ...userRules, channels },
      ...{ formatVersion: 2, siteList: true, exceptions: [], httpsOnlyExempt: [] },
    });
  });

  it('opens what format version 2 stored', async () => {
    const items = JSON.parse(readFileSync(join('tests', 'formats', 'storage-2.json'), 'utf8'));
    await plant(items);
    expect(await browser.send('options')).toMatchObject({
      problems: [],
      flags: { siteList: false },
      exceptions: [
        { host: 'cdn.test', until: 'always' },
        { host: 'frame.test', until: 4e12 },
      ],
      httpsOnlyExempt: ['none.test'],
      channels: [{ crossSite: true, rulesets: { count: 9, withdrawn: 1, elsewhere: 1 } }],
    });
    await browser.connect();
    expect(await browser.visit('http://cdn.test/')).toEqual(['http://cdn.test/']);
    expect(await browser.visit('http://moved.test/')).toEqual(['https://elsewhere.test/']);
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
