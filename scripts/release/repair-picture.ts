import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { BrowserContext } from 'playwright-core';
import { launchChromium } from '../browser/launch.js';
import type { Network } from '../browser/network.js';
import { ROOT } from '../build/folders.js';

type Size = { width: number; height: number };

const SITE = 'observatory.example.org';
const WINDOW = { width: 560, height: 380 };
const STRIP = { width: 1200, height: 470 };
/** The small picture that Chrome's store demands. */
const TILE = { width: 440, height: 280 };

/** A made-up page of the kind that was written before HTTPS: it names each part by an `http:` address. */
const OLD_SITE: Record<string, [type: string, content: string]> = {
  '/': [
    'text/html',
    `<!doctype html><link rel="stylesheet" href="http://${SITE}/style.css"><h1>Hilltop Observatory</h1>
    <ul><li><a href="/">Home</a><li><a href="/">Open nights</a><li><a href="/">Telescopes</a><li><a href="/">Join</a></ul>
    <h2>Next open nights</h2><div id="nights">Loading…</div><script src="http://${SITE}/nights.js"></script>`,
  ],
  '/style.css': [
    'text/css',
    `body { margin: 0; font: 17px sans-serif; background: #101c3a; color: #eef }
    h1 { margin: 0; padding: 26px 24px; background: linear-gradient(100deg, #31489a, #7a3f9d) }
    ul { display: flex; gap: 26px; margin: 0; padding: 12px 24px; list-style: none; background: #1d2c5a }
    a { color: #ffd970; text-decoration: none } h2 { margin: 24px } #nights { display: flex; gap: 14px; margin: 0 24px }
    p { flex: 1; margin: 0; padding: 18px; border-radius: 10px; background: #273a76; line-height: 1.7 } b { display: block; color: #ffd970 }`,
  ],
  '/nights.js': [
    'text/javascript',
    `nights.innerHTML = '<p><b>Friday</b>The Moon<p><b>Saturday</b>Jupiter<p><b>Sunday</b>Orion'`,
  ],
};

const image = (picture: Uint8Array, more = ''): string =>
  `<img ${more} src="data:image/png;base64,${Buffer.from(picture).toString('base64')}">`;

async function draw(browser: BrowserContext, size: Size, html: string): Promise<Buffer> {
  const page = await browser.newPage();
  await page.setViewportSize(size);
  await page.setContent(`<body style="margin: 0; height: 100vh; display: grid; place-content: center; gap: 28px;
    background: #0b7a5b; color: white; font: 600 24px sans-serif; text-align: center">${html}`);
  return page.screenshot();
}

async function followLink(browser: BrowserContext, wanted: string): Promise<Buffer> {
  const page = await browser.newPage();
  await page.setViewportSize(WINDOW);
  await page.goto('https://links.example.org/');
  await page.evaluate(`location.href = 'http://${SITE}/'`);
  await page.getByText(wanted).waitFor();
  await page.waitForLoadState();
  return page.screenshot();
}

/** One old page as a real Chromium shows it, without Upshift and with it. */
export async function beforeAndAfter(
  browser: BrowserContext,
  network: Network,
  storeSize: Size,
): Promise<{ strip: Buffer; store: Buffer }> {
  network.responders.add(({ url }, response) => {
    const [type, content] = (url.includes(SITE) && OLD_SITE[new URL(url).pathname]) || [];
    return type && response.setHeader('content-type', `${type}; charset=utf-8`).end(content);
  });
  const bare = await launchChromium({ proxy: network.port, ownUpgrades: true });
  const before = await followLink(bare, 'Loading…').finally(() => bare.close());
  const after = await followLink(browser, 'Jupiter');
  const figure = (caption: string, picture: Buffer): string =>
    `<div>${caption}${image(picture, 'style="display: block; margin-top: 12px; border-radius: 10px"')}</div>`;
  const pair = `<div style="display: flex; gap: 26px">${figure('The browser alone', before)}${figure('With Upshift', after)}</div>`;
  return {
    strip: await draw(browser, STRIP, pair),
    store: await draw(
      browser,
      storeSize,
      `<div style="font-size: 44px">Old pages work, and stay encrypted</div>${pair}`,
    ),
  };
}

export function promotionalTile(browser: BrowserContext): Promise<Buffer> {
  const icon = image(
    readFileSync(join(ROOT, 'public/icons/on-128.png')),
    'style="margin: auto; padding: 12px; border-radius: 28px; background: white"',
  );
  return draw(browser, TILE, `${icon}<div style="font-size: 40px; margin-top: -14px">Upshift</div>`);
}
