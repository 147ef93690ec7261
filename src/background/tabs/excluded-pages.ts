import browser from 'webextension-polyfill';
import { excludedSitesIn } from '../repair/content-scripts.js';
import type { Store } from '../settings/store.js';
import type { Toolbar } from './toolbar.js';

/** Listens for the pages of some sites only, so that their tabs get the excluded icon and others wake nothing. */
export class ExcludedPages {
  private filter = '[]';
  private listener: ((details: { tabId: number; frameId: number }) => void) | undefined;

  constructor(private readonly toolbar: Toolbar) {}

  static sitesOf({ state }: Store): string[] {
    return state.settings.enabled ? excludedSitesIn(state) : [];
  }

  listen(sites: string[]): void {
    if (JSON.stringify(sites) === this.filter) return;
    this.filter = JSON.stringify(sites);
    const { onCommitted } = browser.webNavigation;
    if (this.listener) onCommitted.removeListener(this.listener);
    this.listener = ({ tabId, frameId }) => void (frameId === 0 && this.toolbar.refresh(tabId));
    const url = sites.flatMap((site) => [{ hostEquals: site }, { hostSuffix: `.${site}` }]);
    if (url.length > 0) onCommitted.addListener(this.listener, { url });
  }
}
