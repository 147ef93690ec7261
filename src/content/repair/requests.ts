import { secureAddressOf } from './addresses.js';
import { resourceTimings } from './natives.js';
import type { OldPage } from './page.js';
import { wrap } from './wrap.js';

/** The requests that an old page's scripts make from now on. A blocked one gives no event, so each is changed beforehand. */
export function upgradeLaterRequests(page: OldPage): void {
  const secured = (address: unknown): URL | undefined => (page.isOff ? undefined : secureAddressOf(String(address)));
  const reportPromise = (url: URL, result: unknown): void => {
    const report = page.track(url);
    (result as Promise<{ status?: number } | undefined>).then(
      (response) => report((response?.status ?? 0) < 400 ? 'repaired' : 'failed'),
      () => report('failed'),
    );
  };
  const reportConnection = (url: URL, result: unknown): void => {
    const report = page.track(url);
    let hasOpened = false;
    (result as EventTarget).addEventListener('open', () => {
      hasOpened = true;
      report('repaired');
    });
    (result as EventTarget).addEventListener('error', () => hasOpened || report('failed'));
  };
  const upgradeFirstArgument = (owner: object | undefined, name: string, follow?: typeof reportPromise): void =>
    wrap(owner, name, (call, args) => {
      const [input, ...rest] = args;
      const isRequest = name === 'fetch' && input instanceof Request;
      const url = secured(isRequest ? input.url : input);
      if (!url) return call(args);
      const result = isRequest ? fetchAt(url, input, (request) => call([request, ...rest])) : call([url.href, ...rest]);
      follow?.(url, result);
      return result;
    });

  upgradeFirstArgument(window, 'fetch', reportPromise);
  upgradeFirstArgument(window.Worklet?.prototype, 'addModule', reportPromise);
  upgradeFirstArgument(window, 'EventSource', reportConnection);
  upgradeFirstArgument(window, 'WebSocket', reportConnection);
  upgradeFirstArgument(window, 'Worker');
  upgradeFirstArgument(Navigator.prototype, 'sendBeacon');

  wrap(XMLHttpRequest.prototype, 'open', (call, args, self) => {
    const [method, address, ...rest] = args;
    const url = secured(address);
    // A synchronous request to a silent host would freeze the page.
    if (!url || (rest.length > 0 && !rest[0] && !page.isAnswering(url))) return call(args);
    const request = self as XMLHttpRequest;
    const report = page.track(url);
    const hear = (): void => report(request.status > 0 && request.status < 400 ? 'repaired' : 'failed');
    request.addEventListener('loadend', hear, { once: true });
    return call([method, url.href, ...rest]);
  });
}

/** A request's address cannot be changed, and its body can be handed on only once it has been read. */
async function fetchAt(url: URL, request: Request, send: (request: Request) => unknown): Promise<unknown> {
  const { method, headers, mode, credentials, cache, redirect, referrer, referrerPolicy, integrity, keepalive } =
    request;
  const options = {
    method,
    headers,
    mode,
    credentials,
    cache,
    redirect,
    referrer,
    referrerPolicy,
    integrity,
    keepalive,
  };
  const body = method === 'GET' || method === 'HEAD' ? null : await request.blob();
  return send(new Request(url, { ...options, body, signal: request.signal }));
}

/** The fetches that were blocked before the page proved old. Firefox does not show them. */
export function missedRequests(): URL[] {
  return resourceTimings()
    .filter(({ initiatorType }) => initiatorType === 'fetch' || initiatorType === 'xmlhttprequest')
    .flatMap(({ name }) => (name.startsWith('http:') && secureAddressOf(name)) || []);
}
