import { setTimeout as pause } from 'node:timers/promises';
import { expect, it, onTestFinished } from 'vitest';
import { Network } from '../../scripts/browser/network.js';
import { BROWSERS, until } from '../support/driver.js';
import { changedBuild, ownBrowser } from '../support/suites.js';

/** The system never gives out so low a port, whereas one that a test has closed may go to another's server. */
const CLOSED_PORT = 9;

// The page from which the tests send commands plays the user's proxy extension.
const withProxies = () => changedBuild(({ permissions }) => ({ permissions: [...permissions, 'proxy'] }));
const giveTabProxy = (browser, tabId, port) =>
  browser.api(
    (api, [id, own]) =>
      api.proxy.onRequest.addListener(() => [{ type: 'http', host: '127.0.0.1', port: own }, null], {
        urls: ['<all_urls>'],
        tabId: id,
      }),
    [tabId, port],
  );
const giveBrowserProxy = (browser, port) =>
  browser.api((api, value) => api.proxy.settings.set({ value }), {
    mode: 'fixed_servers',
    rules: { singleProxy: { host: '127.0.0.1', port } },
  });

it("makes no request of its own past a tab's proxy in Firefox", async () => {
  const browser = await ownBrowser('firefox', { build: await withProxies() });
  const tunnel = await Network.start();
  onTestFinished(() => tunnel.close());
  await browser.visit('http://none.test/');
  await giveTabProxy(browser, await browser.tabId(), tunnel.port);
  for (const network of [tunnel, browser.network]) network.breakHttps('tunnelled.org', 'refused');
  await browser.warningFor('http://tunnelled.org/a');
  await browser.click(browser.page, '#continue');
  await browser.arrivesAt('http://tunnelled.org/a');
  browser.network.faults.clear();
  await browser.goto('http://tunnelled.org/b');
  await pause(1000);
  expect([browser.seen('tunnelled'), (await browser.allowances()).length]).toEqual([[], 1]);

  // The control: a tab without that proxy has its site checked.
  await browser.goto('http://tunnelled.org/c', await browser.browser.newPage());
  await expect.poll(() => browser.seen('https://tunnelled')).toEqual(['https://tunnelled.org/']);
});

it.each(BROWSERS)("leaves the browser's own error if the user's proxy is down, in %s", async (name) => {
  const browser = await ownBrowser(name, { build: await withProxies() });
  await browser.visit('http://none.test/');
  const tabId = await browser.tabId();
  if (name === 'firefox') await giveTabProxy(browser, tabId, CLOSED_PORT);
  else await giveBrowserProxy(browser, CLOSED_PORT);
  for (const host of ['plain.test', 'unknown.org']) {
    await browser.api((api, [id, url]) => api.tabs.update(id, { url }), [tabId, `http://${host}/`]);
    await until('the error page', async () => {
      const { page } = await browser.view(tabId);
      return page.host === host && page.verdict === 'error';
    });
    await pause(1500);
    expect(await browser.warnings()).toEqual([]);
  }
});
