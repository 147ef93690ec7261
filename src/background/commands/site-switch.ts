import browser from 'webextension-polyfill';
import { hostIn, isWebUrl } from '../../core/navigation/addresses.js';
import { covers } from '../../core/policy/allowances.js';
import { siteOf } from '../../core/registrable-domain.js';
import type { BrowsingModes } from '../browsing-modes.js';
import type { Handlers } from './contract.js';

/** The name of the keyboard command in the manifest. */
export const SITE_SWITCH = 'switch-site';

/** Does what the popup's switch for the site does, by the same commands, so that an administrator's lock holds. */
export async function switchSite(modes: BrowsingModes, commands: Handlers): Promise<void> {
  const [tab] = await browser.tabs.query({ active: true, lastFocusedWindow: true });
  if (!tab || !isWebUrl(tab.url)) return;
  const mode = modes.of(tab.incognito);
  const caller = { mode, maySave: !mode.isPrivate };
  const { enabled, allowances } = mode.policy().settings;
  if (!enabled) return;
  const url = new URL(tab.url);
  const remove = allowances.filter((one) => one.reach === 'site' && covers(one, url, tab.id));
  if (remove.length > 0) await commands.editAllowances({ remove }, caller);
  else await commands.exclude({ sites: [siteOf(hostIn(tab.url))], until: 'always' }, caller);
}
