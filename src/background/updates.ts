import browser from 'webextension-polyfill';
import { WARNING_PAGE } from '../contract/pages.js';

const ALARM = 'update-when-unasked';

/** An update closes the extension's pages, and with an open question the tab's history. So it waits until none is open. */
export function updateWhenUnasked(): void {
  const tryToUpdate = async (): Promise<void> => {
    const pages = await browser.runtime.getContexts({});
    const isAsking = pages.some(({ documentUrl }) => documentUrl?.startsWith(browser.runtime.getURL(WARNING_PAGE)));
    if (isAsking) await browser.alarms.create(ALARM, { delayInMinutes: 10 });
    else browser.runtime.reload();
  };
  browser.runtime.onUpdateAvailable.addListener(() => void tryToUpdate().catch(console.warn));
  browser.alarms.onAlarm.addListener(({ name }) => void (name === ALARM && tryToUpdate().catch(console.warn)));
  // The alarm can outlast an update that the browser's restart has brought.
  browser.runtime.onInstalled.addListener(() => void browser.alarms.clear(ALARM));
}
