import browser from 'webextension-polyfill';
import { send } from '../pages/send.js';

// Chrome shows this page only for a load that bypasses the service worker, such as a hard reload.
async function moveOn(): Promise<void> {
  const url = location.href.slice(location.href.indexOf('?') + 1);
  const destination = await send('hook', { url, tabId: (await browser.tabs.getCurrent())!.id! });
  if (destination) location.replace(destination);
}

if (window.top === window) void moveOn();
