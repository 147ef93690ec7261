import { passRule } from '../../core/dnr/control/settings-rules.js';
import { type DnrRule, numbered } from '../../core/dnr/rule.js';
import type { Store } from '../storage/store.js';
import { idsIn, sessionIds } from './rule-ids.js';

/** Navigations that no DNR rule can decide are redirected here, with their URL appended. */
export const HOOK = `chrome-extension://${chrome.runtime.id}/hook/`;
const PASS_MS = 10_000;

interface FetchEvent extends Event {
  request: Request;
  respondWith(response: Promise<Response>): void;
}

const dnr = chrome.declarativeNetRequest;

/** Answers the hook's address. Any page can open it, so it does only what the policy would do with the same URL. */
export function serveHook(store: Store, isPrivate: boolean): void {
  const ids = idsIn(sessionIds(isPrivate).passes);
  const timers = new Map<number, ReturnType<typeof setTimeout>>();
  let turn = 0;
  const revoke = (removeRuleIds: number[]): void => void dnr.updateSessionRules({ removeRuleIds }).catch(console.warn);
  // A pass must not outlive the settings under which it was given.
  store.onChange(() => revoke(ids));

  async function grant(rule: DnrRule): Promise<void> {
    const id = ids[turn++ % ids.length]!;
    clearTimeout(timers.get(id));
    await dnr.updateSessionRules({
      removeRuleIds: [id],
      addRules: numbered([rule], id) as chrome.declarativeNetRequest.Rule[],
    });
    timers.set(
      id,
      setTimeout(() => revoke([id]), PASS_MS),
    );
  }

  async function redirect(href: string, isTop: boolean): Promise<Response> {
    // Frames of an excluded tab never get here.
    const decision = store.state.policy(isPrivate).decide(href, isTop ? undefined : '');
    if (decision.kind !== 'leave') return Response.redirect(decision.url, 307);
    const rule = passRule(href, isTop ? 'main_frame' : 'sub_frame');
    if (rule) return grant(rule).then(() => Response.redirect(href, 307));
    // A looser rule would let other URLs through, and servers read these characters the same when escaped.
    const escaped = new URL(href.replace(/[*^|]/g, (char) => `%${char.charCodeAt(0).toString(16).toUpperCase()}`)).href;
    return /[*^|]/.test(escaped) ? Response.error() : redirect(escaped, isTop);
  }

  async function answer({ url, mode, method, destination }: Request): Promise<Response> {
    const asked = url.slice(HOOK.length);
    if (mode !== 'navigate' || method !== 'GET' || !asked.startsWith('http://') || !URL.canParse(asked))
      return Response.error();
    await store.installed;
    return redirect(new URL(asked).href, destination === 'document');
  }

  self.addEventListener('fetch', (event) => {
    const { request } = event as FetchEvent;
    if (request.url.startsWith(HOOK)) (event as FetchEvent).respondWith(answer(request));
  });
}
