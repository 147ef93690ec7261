import type { Store } from '../../settings/store.js';
import { idsIn, sessionIds } from './rule-ids.js';

/*
 * The rules for private windows name their tabs and sites, and lie among the session rules of all windows. They must go
 * with the last private tab, but Chromium may stop the private worker before it hears of that, and tells the normal worker
 * nothing. So the private worker holds them on a lease, which it renews. Once that runs out, the normal worker removes them.
 */
const LEASE = 'privateLease';
const RENEW_MS = 4000;
/** Longer than a passing rule lives, so that one renewal covers it. */
const LEASE_MS = 11_000;

function removePrivateRules(): Promise<void> {
  const removeRuleIds = Object.values(sessionIds(true)).flatMap(idsIn);
  return chrome.declarativeNetRequest.updateSessionRules({ removeRuleIds });
}

export function renewLease(): void {
  chrome.storage.session.set({ [LEASE]: Date.now() }).catch(console.warn);
}

/** For the normal worker, which each renewal wakes. */
export function endLapsedLease(): void {
  let timer: ReturnType<typeof setTimeout> | undefined;
  const end = (): Promise<void> => removePrivateRules().then(() => chrome.storage.session.remove(LEASE));
  chrome.storage.onChanged.addListener((changes) => {
    if (!changes[LEASE]?.newValue) return;
    clearTimeout(timer);
    timer = setTimeout(() => end().catch(console.warn), LEASE_MS);
  });
}

/** For the private worker. The renewals also keep it awake, so that a new tab gets the rules. */
export function followPrivateTabs(store: Store): void {
  const open = new Set<number>();
  let renewals: ReturnType<typeof setInterval> | undefined;

  chrome.tabs.onCreated.addListener(({ id }) => {
    open.add(id!);
    store.reinstall();
  });
  chrome.tabs.onRemoved.addListener((tabId) => {
    open.delete(tabId);
    if (open.size === 0) removePrivateRules().catch(console.warn);
  });
  // A lease can also run out while the computer sleeps.
  chrome.storage.onChanged.addListener((changes) => {
    if (renewals && changes[LEASE] && !changes[LEASE].newValue) store.reinstall();
  });
  store.onChange(async () => {
    const { allowances } = store.state.stored.session;
    clearInterval(renewals);
    renewals = allowances.some(({ isPrivate }) => isPrivate) ? setInterval(renewLease, RENEW_MS) : undefined;
    if (renewals) renewLease();
    for (const { id } of await chrome.tabs.query({})) open.add(id!);
  });
}
