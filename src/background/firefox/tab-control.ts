import browser from 'webextension-polyfill';
import { addressKey, secured } from '../../core/navigation/addresses.js';
import type { TabControl } from '../tabs/tab-control.js';

const INSIST_MS = 5000;
const DEFAULT_CONTAINER = 'firefox-default';

export const FIREFOX_TABS: TabControl = {
  // No API tells an error page, which keeps the address that failed. But only Firefox's own pages can have such an icon.
  isErrorPage: ({ favIconUrl = '', url = '' }) =>
    url.startsWith('http') && favIconUrl.startsWith('chrome://global/skin/icons/'),

  async replacePage(tabId, url) {
    try {
      await browser.tabs.update(tabId, { url, loadReplace: true });
      return true;
    } catch {
      // Firefox for Android does not know `loadReplace`.
      return false;
    }
  },

  // A private window gives its own store to a new tab.
  sameContextAs: ({ cookieStoreId = DEFAULT_CONTAINER, incognito }) =>
    incognito || cookieStoreId === DEFAULT_CONTAINER ? {} : { cookieStoreId },

  // The background's requests are those of the default container, and another one may have its own proxy.
  mayFetchFor: ({ cookieStoreId = DEFAULT_CONTAINER, incognito }) =>
    incognito ? browser.extension.inIncognitoContext === true : cookieStoreId === DEFAULT_CONTAINER,

  // HTTPS-First would upgrade the load again. It gives up on a site that redirects it back to HTTP, so this does that once.
  async insistOnHttp(tabId, url) {
    const { onBeforeRequest, onSendHeaders } = browser.webRequest;
    const end = (): void => {
      onBeforeRequest.removeListener(sendBack);
      onSendHeaders.removeListener(end);
    };
    const sendBack = (request: { url: string }): browser.WebRequest.BlockingResponse => {
      if (addressKey(request.url) !== addressKey(secured(url))) return {};
      end();
      return { redirectUrl: url };
    };
    onBeforeRequest.addListener(sendBack, { urls: ['https://*/*'], types: ['main_frame'], tabId }, ['blocking']);
    onSendHeaders.addListener(end, { urls: ['http://*/*'], types: ['main_frame'], tabId });
    setTimeout(end, INSIST_MS);
  },
};
