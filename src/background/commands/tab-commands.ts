import browser from 'webextension-polyfill';
import { addressKey, isWebUrl } from '../../core/navigation/addresses.js';
import type { Background } from '../background.js';
import { type Handlers, refusal } from './contract.js';

/** What the warning page and the popup do with a tab. */
export function tabCommands(background: Background): Pick<Handlers, 'warning' | 'leaveWarning' | 'reloadPage'> {
  const { store, loads, tabs, secrets, platform, toolbar } = background;
  const isAllowed = (tabId: number, url: string, isPrivate: boolean): boolean => {
    const decision = store.state.policy(isPrivate).decide(url, undefined, tabId);
    return decision.kind === 'leave' && (decision.reason === 'exception' || decision.reason === 'excluded-site');
  };
  /** Once the user has allowed HTTP, the browser's own upgrading must not undo that. */
  const prepare = async (tabId: number, url: string, isPrivate: boolean): Promise<void> => {
    if (isAllowed(tabId, url, isPrivate)) await platform.insistOnHttp(tabId, url);
  };

  return {
    warning({ tabId }) {
      loads.handle({ tabId }, { kind: 'warning-shown', time: Date.now() });
      toolbar.refresh(tabId);
      return { ...secrets.take(tabId), allowsExceptions: store.state.facts.managed.allows.exceptions };
    },

    async leaveWarning({ tabId, url }, { isPrivate }) {
      if (!isWebUrl(url)) return false;
      loads.handle({ tabId }, { kind: 'retrying', time: Date.now() });
      await prepare(tabId, url, isPrivate);
      return platform.replacePage(tabId, url);
    },

    async reloadPage({ tabId }, { isPrivate }) {
      const shown = await tabs.look(tabId);
      if (!shown) return;
      const { arrival } = tabs.reportOn(shown);
      const isAsArrived = arrival?.address === addressKey(shown.address);
      const load = tabs.warnedLoad(shown) ?? (isAsArrived ? arrival : undefined);
      if (!load) {
        // A page that has moved on within its site is asked for at its new address.
        const plain = shown.address.replace(/^https:/, 'http:');
        if (arrival?.method !== 'GET' || !isAllowed(tabId, plain, isPrivate)) return browser.tabs.reload(tabId);
        await prepare(tabId, plain, isPrivate);
        return void (await browser.tabs.update(tabId, { url: plain }));
      }
      // Loading a form's address would send a GET in its place, and after a redirect so may a reload.
      if (load.method !== 'GET') throw refusal('errorFormReload');
      await prepare(tabId, load.upgrade.from, isPrivate);
      await browser.tabs.update(tabId, { url: load.upgrade.from });
    },
  };
}
