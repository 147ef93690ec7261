import type { Store } from '../storage/store.js';
import { keepAwake } from '../timing.js';
import { idsIn, sessionIds } from './rule-ids.js';

/**
 * The rules for private windows name their tabs and sites, and lie among the session rules of all windows. So while
 * there are any, the worker stays awake: a new tab must get them, and they must go with the last tab. A sleeping worker
 * hears nothing of that, and a waking one has time for a single call.
 */
export function followPrivateTabs(store: Store): void {
  const open = new Set<number>();
  let letSleep: (() => void) | undefined;

  const onCreated = ({ id }: chrome.tabs.Tab): void => {
    open.add(id!);
    store.reinstall();
  };
  const onRemoved = (tabId: number): void => {
    open.delete(tabId);
    if (open.size > 0) return;
    const removeRuleIds = Object.values(sessionIds(true)).flatMap(idsIn);
    chrome.declarativeNetRequest.updateSessionRules({ removeRuleIds }).catch(console.warn);
  };

  chrome.tabs.onCreated.addListener(onCreated);
  chrome.tabs.onRemoved.addListener(onRemoved);
  store.onChange(async () => {
    const { privateSites, privateTabExceptions } = store.state.session;
    letSleep?.();
    letSleep = privateSites.length + privateTabExceptions.length > 0 ? keepAwake() : undefined;
    for (const { id } of await chrome.tabs.query({})) open.add(id!);
  });
}
