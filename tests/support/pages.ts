import { channelFor } from './channel.js';
import { until } from './driver.js';

const HOST = 'a-rather-long-name-for-a-content-server.other.test';

/** Opens each of the extension's pages with as much on it as it can show. Gives them by name. */
export async function fullPages(browser) {
  await browser.send('exclude', { sites: ['a.test'], until: 'always' });
  await browser.send('addException', { host: 'excepted.test', until: 'days' });
  await browser.send('setHttpsOnlyFor', { site: 'none.test', on: false });
  await browser.send('setFlag', { flag: 'httpsOnly', value: true });
  await browser.send('alwaysUpgrade', { host: 'b.test' });
  const channel = await channelFor(browser);
  await channel.publish(
    '<ruleset name="A"><target host="tips.test"/><rule from="^http://tips" to="https://elsewhere"/></ruleset>',
  );
  await browser.send('addChannel', channel.input);

  browser.serve(
    'http://none.test/',
    [HOST, 'excepted.test', 'cdn.test', 'wild.test'].map((host) => `<img src="http://${host}/">`).join(''),
  );
  browser.network.breakHttps('cdn.test', 'refused');
  await browser.visit('http://none.test/');
  const tabId = await browser.tabId();
  await until('the failure', async () => (await browser.send('popup', { tabId })).page.failed.length);
  const popup = await browser.popup();

  const options = await browser.open('src/options/index.html');
  await browser.choose(
    options,
    '#backup-file',
    'old.json',
    JSON.stringify({ disabledList: ['c.test', 'no host'], httpNowhere: true }),
  );
  await until('the preview', () => options.evaluate(() => !document.querySelector('#import-preview').hidden));
  const warning = (query) =>
    browser.open(
      `src/warning/index.html?${new URLSearchParams({ from: `http://${HOST}/a`, to: `https://${HOST}/a`, source: 'sites', ...query })}`,
    );
  const pages = {
    popup,
    options,
    warning: await warning({ failure: 'certificate', detail: 'net::ERR_CERT_AUTHORITY_INVALID' }),
    form: await warning({ failure: 'connection', method: 'POST' }),
    welcome: await browser.open('src/welcome/index.html'),
  };
  for (const page of Object.values(pages))
    await page.evaluate(() => document.querySelectorAll('details').forEach((details) => (details.open = true)));
  return pages;
}
