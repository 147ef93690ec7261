import browser from 'webextension-polyfill';

export const DEFAULT_CONTAINER = 'firefox-default';
export const DIRECT = 'direct';

export interface Proxied {
  proxyInfo?: { type: string; host?: string; port?: number; username?: string } | null;
}

/** The same for two requests that take the same proxy. */
export function routeOf({ proxyInfo }: Proxied): string {
  if (!proxyInfo || proxyInfo.type === DIRECT) return DIRECT;
  return [proxyInfo.type, proxyInfo.username, proxyInfo.host, proxyInfo.port].join(' ');
}

/** Another extension can give one tab its own proxy. Firefox names a request's proxy before it connects, so it can still be stopped. */
export async function fetchAsTab<T>(
  { cookieStoreId = DEFAULT_CONTAINER, incognito }: browser.Tabs.Tab,
  route: string | undefined,
  origin: string,
  request: (origin: string) => Promise<T>,
): Promise<T | 'unasked'> {
  // The background's requests are those of the default container.
  const sharesContext = incognito ? browser.extension.inIncognitoContext === true : cookieStoreId === DEFAULT_CONTAINER;
  if (!sharesContext || route === undefined) return 'unasked';

  const ownIds = new Set<string>();
  let wasStopped = false;
  const guard = (
    details: browser.WebRequest.OnBeforeRequestDetailsType & Proxied,
  ): browser.WebRequest.BlockingResponse => {
    const isOwn = details.originUrl?.startsWith(browser.runtime.getURL('')) && details.url.startsWith(`${origin}/`);
    if (isOwn) ownIds.add(details.requestId);
    if (!ownIds.has(details.requestId) || routeOf(details) === route) return {};
    wasStopped = true;
    return { cancel: true };
  };
  const { onBeforeRequest } = browser.webRequest;
  onBeforeRequest.addListener(guard, { urls: ['*://*/*'], types: ['xmlhttprequest'], tabId: -1 }, ['blocking']);
  const answer = await request(origin).finally(() => onBeforeRequest.removeListener(guard));
  return wasStopped ? 'unasked' : answer;
}
