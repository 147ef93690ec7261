import browser from 'webextension-polyfill';
import { hostOf } from '../../core/host.js';
import { start } from '../start.js';

type Request = browser.WebRequest.OnBeforeRequestDetailsType & { frameAncestors?: { url: string }[] };

// Every request asks the policy, so there is nothing to install.
const { store, activity } = start({
  hasHook: false,
  servesNormal: true,
  servesPrivate: true,
  storesBytes: true,
  install: async () => undefined,
});

/** The host of the page at the top of the request's frame tree; undefined if the request loads that page. */
function topHostOf({ type, frameAncestors, documentUrl, originUrl }: Request): string | undefined {
  if (type === 'main_frame') return undefined;
  const top = (frameAncestors?.at(-1)?.url ?? documentUrl ?? originUrl ?? '').replace(/^blob:/, '');
  return URL.canParse(top) ? hostOf(new URL(top)) : '';
}

const record = activity.inOrder(([...args]: Parameters<typeof activity.upgraded>) => activity.upgraded(...args));

function answer(request: Request): browser.WebRequest.BlockingResponse {
  const isPrivate = request.incognito !== false;
  const decision = store.state.policy(isPrivate).decide(request.url, topHostOf(request));
  if (decision.kind === 'leave') return {};
  record([request, { from: request.url, to: decision.url, source: decision.source }, isPrivate]);
  // `redirectUrl` would null the Origin header, break CORS and kill WebSockets.
  return decision.kind === 'upgrade' ? { upgradeToSecure: true } : { redirectUrl: decision.url };
}

browser.webRequest.onBeforeRequest.addListener(
  // A promise holds the request while the background wakes.
  (request) => (store.state ? answer(request) : store.loaded.then(() => answer(request))),
  { urls: ['http://*/*', 'ws://*/*'] },
  ['blocking'],
);
