import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { BrowserContext } from 'playwright-core';
import { STARTER_RULES } from '../../src/node/defaults.js';
import { writeAtomically } from '../../src/node/files.js';
import { launchChromium } from '../browser/launch.js';
import { Network } from '../browser/network.js';
import { bundleRules } from '../build/rule-bundle.js';
import { buildExtensions } from '../build/extension.js';
import { beforeAndAfter, promotionalTile } from './repair-picture.js';
import { ROOT } from '../build/folders.js';

const PAGE = 'http://www.bbc.co.uk/news';
const WITHOUT_HTTPS = 'old-shop.example.org';
const EARLIER = ['http://0.gravatar.com/avatar/1', 'http://www.w3.org/', 'http://microsoft.com/', 'http://bbc.com/'];

/** The size that both stores take. */
const STORE = { width: 1280, height: 800 };

const save = (name: string, picture: Uint8Array): Promise<void> => writeAtomically(join(ROOT, 'docs', name), picture);

async function popupPicture(browser: BrowserContext, origin: string): Promise<Buffer> {
  const [tab, popup] = [await browser.newPage(), await browser.newPage()];
  const address = `${origin}/src/popup/index.html`;
  // Once a page has an answer, the background is listening.
  await popup.goto(address);
  await popup.locator('main').waitFor();
  for (const url of [...EARLIER, PAGE]) await tab.goto(url);
  const id: number = await popup.evaluate(`chrome.tabs.query({ url: 'https://*/*' }).then(([tab]) => tab.id)`);
  await popup.goto(`${address}?tab=${id}`);
  await popup.getByText('Upshift switched it to HTTPS').waitFor();
  await popup.evaluate('Promise.all(document.getAnimations().map(({ finished }) => finished)).then(() => 0)');
  const { width, height } = (await popup.locator('body').boundingBox())!;
  const session = await browser.newCDPSession(popup);
  const { data } = await session.send('Page.captureScreenshot', { clip: { x: 0, y: 0, width, height, scale: 2 } });
  return Buffer.from(data, 'base64');
}

async function photograph(browser: BrowserContext, network: Network): Promise<void> {
  const worker = browser.serviceWorkers()[0] ?? (await browser.waitForEvent('serviceworker'));
  const origin = worker.url().replace('/background.js', '');
  const popup = await popupPicture(browser, origin);
  await save('popup.png', popup);

  const page = await browser.newPage();
  await page.setViewportSize(STORE);
  await page.setContent(`<body style="margin: 0; height: 100vh; display: grid; place-items: center; background: #0b7a5b">
    <img src="data:image/png;base64,${popup.toString('base64')}" style="max-height: 700px; border-radius: 16px">`);
  await save('store/popup.png', await page.screenshot({ animations: 'disabled' }));

  await page.goto(`${origin}/src/options/index.html`);
  await page.locator('main').waitFor();
  await save('store/options.png', await page.screenshot({ animations: 'disabled' }));

  network.breakHttps(WITHOUT_HTTPS, 'refused');
  await page.goto(`http://${WITHOUT_HTTPS}/`).catch(() => undefined);
  await page.locator('#continue:enabled').waitFor();
  await save('store/question.png', await page.screenshot({ animations: 'disabled' }));
}

/** The real pages with the starter rules, after a few visits to a loopback server. */
export async function takeScreenshots(): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), 'upshift-picture-'));
  await buildExtensions(await bundleRules(STARTER_RULES), folder);
  const network = await Network.start();
  const browser = await launchChromium({ proxy: network.port, extension: join(folder, 'chrome') });
  try {
    await photograph(browser, network);
    const { strip, store } = await beforeAndAfter(browser, network, STORE);
    await save('repair.png', strip);
    await save('store/repair.png', store);
    await save('store/tile.png', await promotionalTile(browser));
  } finally {
    await browser.close();
    network.close();
    rmSync(folder, { recursive: true });
  }
}
