import puppeteer, { type Page } from 'puppeteer-core';
import { ensureBrowser } from '../scripts/browser/find.js';
import type { BrowserName } from '../scripts/browser/machine.js';
import { loopbackFlags } from '../scripts/browser/launch.js';
import { startFirefox } from '../scripts/browser/firefox.js';
import { countWorkerStarts, stopWorkers } from '../scripts/browser/workers.js';

/** A browser whose driver does not follow its requests. That would slow every page, and so hide an extension's cost. */
export interface QuietBrowser {
  page: Page;
  pid: number;
  countStarts(): Promise<() => Promise<number>>;
  /** Upshift opens one when it is installed. */
  closeOtherTabs(): Promise<void>;
  stopBackground(): Promise<void>;
  close(): Promise<void>;
}

async function closeAllBut(kept: Page, pages: Page[]): Promise<void> {
  for (const page of pages) if (page !== kept) await page.close();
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
  return {
    ...{ page, pid: browser.process()!.pid!, stopBackground },
    countStarts: async () => countWorkerStarts(await page.createCDPSession()),
    closeOtherTabs: async () => closeAllBut(page, await browser.pages()),
    close: () => browser.close(),
  };
}

export async function quietBrowser(name: BrowserName, proxy: number, extension?: string): Promise<QuietBrowser> {
  if (name === 'chromium') return quietChromium(proxy, extension);
  const firefox = await startFirefox({ proxy, extension, networkEnabled: false, isolatesSites: true });
  const page = await firefox.newPage();
  return { ...firefox, page, closeOtherTabs: async () => closeAllBut(page, await firefox.pages()) };
}
