import { passRule } from '../../../core/dnr/control/load-rules.js';
import { upgradeOf } from '../../../core/navigation/upgrade.js';
import { HOOK_PAGE } from '../../../contract/pages.js';
import type { Store } from '../../settings/store.js';
import type { TabListening } from '../common-events.js';
import type { Handlers } from '../../commands/contract.js';
import { pause } from '../../timing.js';
import type { EffectiveSettings } from '../../settings/effective-settings.js';
import type { TemporaryRules } from './temporary-rules.js';

/** Page loads that no DNR rule can decide are redirected here, with their URL appended. */
export const hookAddress = (): string => chrome.runtime.getURL(`${HOOK_PAGE}?`);
const STUCK_MS = 1500;

interface FetchEvent extends Event {
  request: Request;
  respondWith(response: Promise<Response>): void;
}

/** The address that the hook was asked about. */
function askedOfHook(url: string): string | undefined {
  return url.startsWith(hookAddress()) ? url.slice(hookAddress().length) : undefined;
}

/**
 * Answers the hook's address, in the first of three ways that the load allows: the worker redirects it; the page that
 * lies there asks the worker; the worker sends the tab on. Any page can open it, so it does only what the policy would.
 */
export function serveHook(
  store: Store,
  { records, runner, readiness }: TabListening,
  temporary: TemporaryRules,
): Handlers['hook'] {
  let given: EffectiveSettings | undefined;
  // A pass must not outlive the settings under which it was given.
  store.onChange(() => store.state !== given && temporary.clear());

  /** The latest addresses with an apostrophe, which becomes `%27` in the hook's query. */
  const spellings: string[] = [];
  async function asSent(asked: string): Promise<string> {
    const find = (): string | undefined =>
      spellings.find((url) => url.split('#')[0]!.replaceAll("'", '%27') === asked.split('#')[0]);
    if (!/^[^?#]*%27/.test(asked)) return asked;
    // The event that tells of it may come second.
    if (!find()) await pause(100);
    return find() ?? asked;
  }

  /** With `tabId`, the answer will be loaded as a new request. */
  async function destinationOf(asked: string, tabId?: number): Promise<string | null> {
    if (!asked.startsWith('http://') || !URL.canParse(asked)) return null;
    const from = new URL(asked).href;
    await readiness.ready;
    const tab = records.tabOf({ tabId: tabId ?? -1 });
    const decision = tab.mode.policy().decide(from, undefined, tabId);
    if (decision.kind !== 'leave') {
      const upgrade = upgradeOf(from, decision, tab.mode.policy())!;
      if (tabId !== undefined)
        runner.dispatch(tab, {
          kind: 'upgraded',
          time: Date.now(),
          upgrade,
          method: 'GET',
          isForeign: true,
          isProxied: false,
        });
      return decision.url;
    }
    const rule = passRule(from);
    given = store.state;
    if (rule) return temporary.add([rule]).installed.then(() => from);
    // A looser rule would let other URLs through, and servers read these characters the same when escaped.
    const escaped = new URL(from.replace(/[*^|]/g, (char) => `%${char.charCodeAt(0).toString(16).toUpperCase()}`)).href;
    return /[*^|]/.test(escaped) ? null : destinationOf(escaped, tabId);
  }

  async function answer({ url, mode, method }: Request): Promise<Response> {
    const destination =
      mode === 'navigate' && method === 'GET' && (await destinationOf(await asSent(url.slice(hookAddress().length))));
    return destination ? Response.redirect(destination, 307) : Response.error();
  }
  self.addEventListener('fetch', (event) => {
    const { request } = event as FetchEvent;
    if (request.url.startsWith(hookAddress())) (event as FetchEvent).respondWith(answer(request));
  });

  /** A window that a sandboxed frame opened runs no script. */
  async function sendOnIfStuck(tabId: number): Promise<void> {
    await pause(STUCK_MS);
    const tab = await chrome.tabs.get(tabId).catch(() => undefined);
    const asked = tab?.status === 'complete' && askedOfHook(tab.url ?? '');
    const url = asked && (await destinationOf(await asSent(asked), tabId));
    if (url) await chrome.tabs.update(tabId, { url });
  }
  chrome.webRequest.onBeforeRedirect.addListener(
    ({ tabId, url, redirectUrl }) => {
      if (!askedOfHook(redirectUrl)) return;
      if (/^[^?#]*(?:'|%27)/.test(url)) spellings.splice(0, spellings.length, url, ...spellings.slice(0, 20));
      if (tabId >= 0) sendOnIfStuck(tabId).catch(console.warn);
    },
    { urls: ['http://*/*'], types: ['main_frame'] },
  );

  return async ({ url, tabId }) => destinationOf(await asSent(url), tabId);
}
