import { asPlainData } from '../../core/policy/decision.js';
import type { Activity } from '../tabs/activity.js';
import { addressKey } from '../tabs/requests.js';
import type { Store } from '../storage/store.js';

/**
 * With "Ask before HTTP", Chromium tries HTTPS on the same host and then shows its own warning, so no rule ever sees
 * the `http:` request. If a rule knows where the site's HTTPS is, the tab is sent there.
 */
export function followOwnUpgrading(store: Store, activity: Activity, isPrivate: boolean): void {
  /** Another extension's block gives the same error, but follows no such try. */
  const tried = new Map<number, string>();
  chrome.webRequest.onErrorOccurred.addListener(({ tabId, url }) => void tried.set(tabId, addressKey(url)), {
    urls: ['https://*/*'],
    types: ['main_frame'],
  });
  chrome.webNavigation.onErrorOccurred.addListener(
    activity.inOrder(async ({ tabId, frameId, url: from, error }) => {
      if (
        frameId !== 0 ||
        error !== 'net::ERR_BLOCKED_BY_CLIENT' ||
        tried.get(tabId) !== addressKey(from).replace(':', 's:')
      )
        return;
      tried.delete(tabId);
      const decision = store.state.policy(isPrivate).decide(from, undefined, tabId);
      if (decision.kind !== 'redirect') return;
      const request = {
        tabId,
        frameId,
        requestId: '',
        method: 'GET',
        type: 'main_frame',
        url: from,
        timeStamp: Date.now(),
      };
      activity.upgraded(request, { from, to: decision.url, source: asPlainData(decision.source) }, isPrivate);
      await chrome.tabs.update(tabId, { url: decision.url });
    }),
    { url: [{ schemes: ['http'] }] },
  );
}
