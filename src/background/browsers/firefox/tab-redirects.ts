import browser from 'webextension-polyfill';
import { addressKey } from '../../../core/navigation/addresses.js';
import type { TabRedirect } from '../../../core/navigation/load.js';
import { PAGES } from '../common-events.js';
import type { LiveRedirect } from '../platform.js';

/** The load that a redirect is for begins at once. */
const LIFE_MS = 10_000;
/** Firefox's own upgrading gives up after a round or two. HSTS never does. */
const ROUNDS_OF_HSTS = 4;

export function redirectTab(tabId: number, { from, to }: TabRedirect): LiveRedirect {
  const { onBeforeRequest } = browser.webRequest;
  const listener = ({ url, method }: { url: string; method: string }): browser.WebRequest.BlockingResponse => {
    // A redirect to HTTP stays, as Firefox may upgrade the load again.
    const isSpent = live.uses > 0 && to.startsWith('https:');
    if (isSpent || method !== 'GET' || !from.map(addressKey).includes(addressKey(url))) return {};
    live.uses++;
    return { redirectUrl: to };
  };
  const end = (): void => {
    clearTimeout(timer);
    live.uses = 0;
    onBeforeRequest.removeListener(listener);
  };
  const timer = setTimeout(end, LIFE_MS);
  const live = { holds: Promise.resolve(true), uses: 0, end };
  onBeforeRequest.addListener(listener, { ...PAGES, tabId }, ['blocking']);
  return live;
}

/** For a loop that ends a redirect: whether it is HTTPS-Only mode that has stopped, to ask its own question. */
export function isFirefoxAsking(redirect: LiveRedirect | undefined): boolean {
  return redirect !== undefined && redirect.uses > 0 && redirect.uses < ROUNDS_OF_HSTS;
}
