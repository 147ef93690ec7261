import type { Activity } from '../activity/activity.js';
import type { Store } from '../storage/store.js';
import type { Upgrade } from '../activity/tab-records.js';

type Redirect = chrome.webRequest.OnBeforeRedirectDetails;

const isInternal = ({ statusLine }: Redirect): boolean => statusLine.endsWith('Internal Redirect');

/** HSTS and the browser's own upgrading are internal redirects too, but give another reason. */
function isByExtension(redirect: Redirect): boolean {
  const reason = redirect.responseHeaders?.find(({ name }) => name.toLowerCase() === 'non-authoritative-reason');
  return isInternal(redirect) && reason?.value === 'WebRequest API';
}

function leadsTo({ redirectUrl }: Redirect, { to }: Upgrade): boolean {
  const [actual, wanted] = [new URL(redirectUrl), new URL(to)];
  // Chromium reports the hook under an id that changes with each session.
  if (actual.protocol === 'chrome-extension:') return actual.pathname.startsWith('/hook/');
  return actual.protocol === wanted.protocol && actual.pathname === wanted.pathname;
}

/** Chromium applies the rules by itself and does not say which. The policy tells which redirects are ours. */
export function observeUpgrades(store: Store, activity: Activity, isPrivate: boolean): void {
  const upgradeOf = (from: string, type: string): Upgrade | undefined => {
    const decision = store.state.policy(isPrivate).decide(from, type === 'main_frame' ? undefined : '');
    return decision.kind === 'leave' ? undefined : { from, to: new URL(decision.url).href, source: decision.source };
  };
  const onOwnRedirect = (redirect: Redirect): void => {
    const upgrade = isByExtension(redirect) && upgradeOf(redirect.url, redirect.type);
    if (upgrade && leadsTo(redirect, upgrade)) activity.upgraded(redirect, upgrade, isPrivate);
  };
  // A redirect straight after a server's is never reported, so for page loads it is foreseen.
  const onServerRedirect = (redirect: Redirect): void => {
    const upgrade = !isInternal(redirect) && upgradeOf(redirect.redirectUrl, redirect.type);
    if (upgrade) activity.upgraded(redirect, upgrade, isPrivate);
  };

  const event = chrome.webRequest.onBeforeRedirect;
  event.addListener(activity.inOrder(onOwnRedirect), { urls: ['http://*/*'] }, ['responseHeaders']);
  event.addListener(activity.inOrder(onServerRedirect), { urls: ['http://*/*', 'https://*/*'], types: ['main_frame'] });
  // To webRequest, too many redirects look like a cancelled load.
  chrome.webNavigation.onErrorOccurred.addListener(
    activity.inOrder(
      ({ error, ...load }) =>
        error === 'net::ERR_TOO_MANY_REDIRECTS' && activity.failed({ ...load, type: 'main_frame' }, error),
    ),
  );
}
