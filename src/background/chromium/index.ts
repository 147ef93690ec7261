import { start } from '../start.js';
import { HOOK, serveHook } from './hook.js';
import { installRules } from './rules.js';

const isPrivate = chrome.extension.inIncognitoContext;
const { store, activity } = start({
  hasHook: true,
  servesNormal: !isPrivate,
  servesPrivate: isPrivate,
  install: (state) => installRules(state, isPrivate),
});
serveHook(store, isPrivate);

type Redirect = chrome.webRequest.OnBeforeRedirectDetails;

/** HSTS and the browser's own upgrading are internal redirects too, but give another reason. */
function isByExtension({ statusLine, responseHeaders }: Redirect): boolean {
  const reason = responseHeaders?.find(({ name }) => name.toLowerCase() === 'non-authoritative-reason')?.value;
  return statusLine.endsWith('Internal Redirect') && reason === 'WebRequest API';
}

// Chromium does not say which rule it applied, so the policy is asked whether this redirect is ours.
function observe(details: Redirect): void {
  if (!isByExtension(details)) return;
  const decision = store.state.policy(isPrivate).decide(details.url, details.type === 'main_frame' ? undefined : '');
  if (decision.kind === 'leave') return;
  const [wanted, actual] = [new URL(decision.url), new URL(details.redirectUrl)];
  const isOurs =
    details.redirectUrl.startsWith(HOOK) ||
    (actual.protocol === wanted.protocol && actual.pathname === wanted.pathname);
  if (isOurs) activity.upgraded(details, { from: details.url, to: wanted.href, source: decision.source }, isPrivate);
}

chrome.webRequest.onBeforeRedirect.addListener(activity.inOrder(observe), { urls: ['http://*/*'] }, [
  'responseHeaders',
]);
