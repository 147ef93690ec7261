import browser from 'webextension-polyfill';
import { ASK_FOR_DRAFT, WARNING_PAGE } from '../contract/pages.js';

const ALARM = 'update-when-unasked';

/** An update closes the extension's pages, and with them a draft, or a question's history. So it waits for those. */
export function updateWhenIdle(): void {
  const tryToUpdate = async (): Promise<void> => {
    const pages = await browser.runtime.getContexts({});
    const isAsking = pages.some(({ documentUrl }) => documentUrl?.startsWith(browser.runtime.getURL(WARNING_PAGE)));
    // Nothing answers if no options page is open.
    const hasDraft = await browser.runtime.sendMessage(ASK_FOR_DRAFT).catch(() => false);
    if (isAsking || hasDraft === true) await browser.alarms.create(ALARM, { delayInMinutes: 10 });
    else browser.runtime.reload();
  };
  browser.runtime.onUpdateAvailable.addListener(() => void tryToUpdate().catch(console.warn));
  browser.alarms.onAlarm.addListener(({ name }) => void (name === ALARM && tryToUpdate().catch(console.warn)));
  // The alarm can outlast an update that the browser's restart has brought.
  browser.runtime.onInstalled.addListener(() => void browser.alarms.clear(ALARM));
}
