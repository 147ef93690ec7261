import browser from 'webextension-polyfill';
import { hostsWith, isLasting } from '../../core/policy/allowances.js';
import type { Store } from '../storage/store.js';
import type { Toolbar } from './toolbar.js';

/** The browser tries each filter on each page load. */
const MAX_SITES = 500;

/** Listens for the pages of some sites only, so that their tabs get the excluded icon and others wake nothing. */
export class ExcludedPages {
  private filter = '[]';
  private listener: ((details: { tabId: number; frameId: number }) => void) | undefined;

  constructor(private readonly toolbar: Toolbar) {}

  /** The latest of the stored exclusions. The browser keeps a filter on disk, so no other kind may be in one. */
  static sitesOf({ state }: Store): string[] {
    const { enabled, allowances } = state.settings;
    return enabled ? hostsWith(allowances.filter(isLasting), 'site').slice(-MAX_SITES) : [];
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
