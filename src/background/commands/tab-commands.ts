import browser from 'webextension-polyfill';
import { addressKey, isWebUrl } from '../../core/navigation/addresses.js';
import type { Background } from '../background.js';
import { type Handlers, refusal } from './contract.js';

/** What the warning page and the popup do with a tab. */
export function tabCommands(background: Background): Pick<Handlers, 'warning' | 'leaveWarning' | 'reloadPage'> {
  const { store, loads, tabs, secrets, platform, toolbar } = background;
  /** Once the user has allowed HTTP, the browser's own upgrading must not undo that. */
  const prepare = async (tabId: number, url: string, isPrivate: boolean): Promise<void> => {
    const decision = store.state.policy(isPrivate).decide(url, undefined, tabId);
    if (decision.kind === 'leave' && (decision.reason === 'exception' || decision.reason === 'excluded-site'))
      await platform.insistOnHttp(tabId, url);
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
      const load = tabs.warnedLoad(shown) ?? (arrival?.address === addressKey(shown.address) ? arrival : undefined);
      if (!load) return browser.tabs.reload(tabId);
      // Loading a form's address would send a GET in its place, and after a redirect so may a reload.
      if (load.method !== 'GET') throw refusal('errorFormReload');
      await prepare(tabId, load.upgrade.from, isPrivate);
      await browser.tabs.update(tabId, { url: load.upgrade.from });
    },
  };
}
