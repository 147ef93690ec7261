import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { BrowserContext } from 'playwright-core';
import { STARTER_RULES } from '../../src/node/eff.js';
import { writeAtomically } from '../../src/node/files.js';
import { launchChromium } from '../browser/launch.js';
import { Network } from '../browser/network.js';
import { bundleRules } from '../build/rule-bundle.js';
import { buildExtensions, ROOT } from '../build/extension.js';

const PAGE = 'http://www.bbc.co.uk/news';
const EARLIER = ['http://0.gravatar.com/avatar/1', 'http://www.w3.org/', 'http://microsoft.com/', 'http://bbc.com/'];

async function photograph(browser: BrowserContext): Promise<void> {
  const worker = browser.serviceWorkers()[0] ?? (await browser.waitForEvent('serviceworker'));
  const [tab, popup] = [await browser.newPage(), await browser.newPage()];
  const address = new URL('/src/popup/index.html', worker.url()).href;
  // Once a page has an answer, the background is listening.
  await popup.goto(address);
  await popup.locator('main').waitFor();
  for (const url of [...EARLIER, PAGE]) await tab.goto(url);
  const id: number = await popup.evaluate(`chrome.tabs.query({ url: 'https://*/*' }).then(([tab]) => tab.id)`);
  await popup.goto(`${address}?tab=${id}`);
  await popup.getByText('Secured by Upshift').waitFor();
  const { width, height } = (await popup.locator('body').boundingBox())!;
  const session = await browser.newCDPSession(popup);
  const { data } = await session.send('Page.captureScreenshot', { clip: { x: 0, y: 0, width, height, scale: 2 } });
  await writeAtomically(join(ROOT, 'docs/popup.png'), Buffer.from(data, 'base64'));
}

/** The real popup with the starter rules, after a few visits to a loopback server. */
export async function takeScreenshot(): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), 'upshift-picture-'));
  await buildExtensions(await bundleRules(STARTER_RULES), folder);
  const network = await Network.start();
  const browser = await launchChromium({ proxy: network.port, extension: join(folder, 'chrome') });
  try {
    await photograph(browser);
  } finally {
    await browser.close();
    network.close();
    rmSync(folder, { recursive: true });
  }
}
