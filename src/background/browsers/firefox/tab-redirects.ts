import browser from 'webextension-polyfill';
import { addressKey } from '../../../core/navigation/addresses.js';
import type { TabRedirect } from '../../../core/navigation/load.js';
import { PAGES } from '../common-events.js';

/** The load that a detour is for begins at once. */
const LIFE_MS = 10_000;
/** Firefox's own upgrading gives up after a round or two. HSTS never does. */
const ROUNDS_OF_HSTS = 4;

const detours = new Map<number, { uses: number; end(): void }>();

export function startDetour(tabId: number, { from, to }: TabRedirect): true {
  endDetour(tabId);
  const { onBeforeRequest } = browser.webRequest;
  const redirect = ({ url, method }: { url: string; method: string }): browser.WebRequest.BlockingResponse => {
    // A detour to HTTP stays, as Firefox may upgrade the load again.
    const isSpent = detour.uses > 0 && to.startsWith('https:');
    if (isSpent || method !== 'GET' || !from.map(addressKey).includes(addressKey(url))) return {};
    detour.uses++;
    return { redirectUrl: to };
  };
  const timer = setTimeout(() => endDetour(tabId), LIFE_MS);
  const end = (): void => {
    clearTimeout(timer);
    onBeforeRequest.removeListener(redirect);
  };
  const detour = { uses: 0, end };
  detours.set(tabId, detour);
  onBeforeRequest.addListener(redirect, { ...PAGES, tabId }, ['blocking']);
  return true;
}

export function endDetour(tabId: number): void {
  detours.get(tabId)?.end();
  detours.delete(tabId);
}

/** For a loop that ends a detour: whether it is HTTPS-Only mode that has stopped, to ask its own question. */
export function isOwnQuestion(tabId: number): boolean {
  const uses = detours.get(tabId)?.uses ?? 0;
  return uses > 0 && uses < ROUNDS_OF_HSTS;
}
