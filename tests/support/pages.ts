import { channelFor } from './channel.js';
import { until } from './driver.js';

const HOST = 'a-rather-long-name-for-a-content-server.other.test';
const FAILING = ['cdn.test', 'frame.test', 'plain.test', 'a-rather-long-name-for-a-picture-server.wild.test'];
const PLAIN = [HOST, 'excepted.test', ...[1, 2, 3, 4, 5, 6].map((i) => `ads${i}.test`)];

/** Loads a plain page with many third parties, some of which fail. */
export async function busyPage(browser) {
  browser.serve(
    'http://none.test/',
    [...PLAIN, ...FAILING, 'wild.test'].map((host) => `<img src="http://${host}/">`).join(''),
  );
  for (const host of FAILING) browser.network.breakHttps(host, 'refused');
  await browser.visit('http://none.test/');
  await until('the failures', async () => (await browser.view()).page.failed.length === FAILING.length);
}

/** Opens each of the extension's pages with as much on it as it can show. Gives them by name. */
export async function fullPages(browser) {
  await browser.send('exclude', { sites: ['a.test'], until: 'always' });
  await browser.send('addException', { host: 'excepted.test', until: 'days' });
  await browser.send('exemptSite', { site: 'b.test' });
  await browser.send('alwaysUpgrade', { host: 'b.test' });
  const channel = await channelFor(browser);
  await channel.publish(
    '<ruleset name="A"><target host="tips.test"/><rule from="^http://tips" to="https://elsewhere"/></ruleset>',
  );
  await browser.send('addChannel', channel.input);
  await busyPage(browser);
  const popup = await browser.popup();
  await browser.click(popup, '#failed button');
  await until('the remedy', () => popup.evaluate(() => !document.querySelector('#reload').hidden));

  const options = await browser.open('src/options/index.html');
  await browser.click(options, '#reset-stats');
  await browser.choose(options, '#backup-file', 'mine.json', await browser.send('exportSettings'));
  await until('the preview', () => options.evaluate(() => !document.querySelector('#import-preview').hidden));
  const warning = (query) =>
    browser.open(
      `src/warning/index.html?${new URLSearchParams({ from: `http://${HOST}/a`, to: `https://${HOST}/a`, source: 'sites', ...query })}`,
    );
  return {
    popup,
    options,
    warning: await warning({ failure: 'certificate', detail: 'net::ERR_CERT_AUTHORITY_INVALID' }),
    question: await warning({ failure: 'connection', source: 'try', unknown: 'yes' }),
    form: await warning({ failure: 'connection', method: 'POST' }),
    welcome: await browser.open('src/welcome/index.html'),
    help: await browser.open('src/help/index.html'),
  };
}
