import { loopBlockRule } from '../../core/dnr/control/settings-rules.js';
import type { Decision } from '../../core/policy/decision.js';
import type { Activity } from '../tabs/activity.js';
import { hostIn, isWebUrl, type RequestFacts, type Upgrade } from '../tabs/requests.js';
import { PAGES } from '../tabs/watch.js';
import type { Store } from '../storage/store.js';
import { askedOfHook } from './hook.js';
import type { PassingRules } from './passing-rules.js';

type Redirect = chrome.webRequest.OnBeforeRedirectDetails;

const PLAIN = { urls: ['http://*/*'] };

const isInternal = ({ statusLine }: { statusLine: string }): boolean => statusLine.endsWith('Internal Redirect');

/** HSTS and the browser's own upgrading are internal redirects too, but give another reason. */
function isByExtension(redirect: Redirect): boolean {
  const reason = redirect.responseHeaders?.find(({ name }) => name.toLowerCase() === 'non-authoritative-reason');
  return isInternal(redirect) && reason?.value === 'WebRequest API';
}

function leadsTo({ redirectUrl }: Redirect, { to }: Upgrade): boolean {
  const [actual, wanted] = [new URL(redirectUrl), new URL(to)];
  return (
    askedOfHook(redirectUrl) !== undefined ||
    (actual.protocol === wanted.protocol && actual.pathname === wanted.pathname)
  );
}

/** Chromium applies the rules by itself and does not say which. The policy tells which redirects are ours. */
export function observeUpgrades(store: Store, activity: Activity, passing: PassingRules, isPrivate: boolean): void {
  const decide = (url: string, { type, tabId }: RequestFacts, topHost = ''): Decision =>
    store.state.policy(isPrivate).decide(url, type === 'main_frame' ? undefined : topHost, tabId);
  const upgradeOf = (from: string, request: RequestFacts): Upgrade | undefined => {
    const decision = decide(from, request);
    return decision.kind === 'leave' ? undefined : { from, to: new URL(decision.url).href, source: decision.source };
  };
  const onOwnRedirect = async (redirect: Redirect): Promise<void> => {
    // HSTS steps in only after a request is reported as sent.
    if (isInternal(redirect) && !isByExtension(redirect)) return activity.stayedPlain(redirect, 'no-rule', -1);
    const upgrade = isByExtension(redirect) && upgradeOf(redirect.url, redirect);
    const isLoop = upgrade && leadsTo(redirect, upgrade) && activity.upgraded(redirect, upgrade, isPrivate) === 'loop';
    if (isLoop && redirect.type === 'sub_frame') await passing.add(loopBlockRule(hostIn(redirect.url), redirect.tabId));
  };
  // A redirect straight after a server's is never reported, so for page loads it is foreseen.
  const onServerRedirect = (redirect: Redirect): void => {
    const upgrade = !isInternal(redirect) && upgradeOf(redirect.redirectUrl, redirect);
    // After any other redirect, a form's POST goes on as a GET.
    const method = [307, 308].includes(redirect.statusCode) ? redirect.method : 'GET';
    if (upgrade) activity.upgraded({ ...redirect, method }, upgrade, isPrivate);
  };
  const onPlainRequest = (request: RequestFacts): void => {
    const decision = decide(request.url, request, isWebUrl(request.initiator) ? hostIn(request.initiator) : '');
    activity.stayedPlain(request, decision.kind === 'leave' ? decision.reason : 'browser-limit');
  };

  const { onBeforeRequest, onBeforeRedirect, onSendHeaders } = chrome.webRequest;
  onBeforeRequest.addListener(
    (request) => {
      // At once: the answer may come before the rules are read.
      activity.watch.prolong();
      if (request.method === 'POST') activity.loads.posted(request, request.requestBody?.formData as never);
      return undefined;
    },
    { ...PLAIN, types: ['main_frame'] },
    ['requestBody'],
  );
  onBeforeRedirect.addListener(activity.inOrder(onOwnRedirect), PLAIN, ['responseHeaders']);
  onBeforeRedirect.addListener(activity.inOrder(onServerRedirect), PAGES);
  onSendHeaders.addListener(activity.inOrder(onPlainRequest), PLAIN);
}
