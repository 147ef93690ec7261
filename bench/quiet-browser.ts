import puppeteer, { type Page } from 'puppeteer-core';
import { ensureBrowser } from '../scripts/browser/find.js';
import type { BrowserName } from '../scripts/browser/machine.js';
import { loopbackFlags } from '../scripts/browser/launch.js';
import { stopWorkers } from '../scripts/browser/workers.js';

/** A browser whose driver does not follow its requests. That would slow every page, and so hide an extension's cost. */
export interface QuietBrowser {
  page: Page;
  stopBackground(): Promise<void>;
  close(): Promise<void>;
}

async function quietChromium(proxy: number, extension?: string): Promise<QuietBrowser> {
  const browser = await puppeteer.launch({
    executablePath: await ensureBrowser('chromium'),
    networkEnabled: false,
    enableExtensions: true,
    targetFilter: (target) => target.type() !== 'service_worker',
    args: [
      ...loopbackFlags(proxy),
      ...(extension ? [`--load-extension=${extension}`] : []),
      ...(process.getuid?.() === 0 ? ['--no-sandbox'] : []),
    ],
  });
  const page = await browser.newPage();
  const stopBackground = async (): Promise<void> => stopWorkers(await page.createCDPSession());
  return { page, stopBackground, close: () => browser.close() };
}

export async function quietBrowser(name: BrowserName, proxy: number, extension?: string): Promise<QuietBrowser> {
  if (name === 'chromium') return quietChromium(proxy, extension);
  // The tests have no types.
  const { startFirefox } = await import(String('../tests/support/firefox.js'));
  const firefox = await startFirefox({ proxy, extension, networkEnabled: false });
  return { ...firefox, page: await firefox.newPage() };
}
