import browser from 'webextension-polyfill';
import { byId } from '../pages/dom.js';
import { ALL_SITES, showNotices } from '../pages/notices.js';
import { t, translatePage } from '../pages/text.js';

/** The build names the browser whose menus the help describes. */
declare const __HELP_FOR__: string;

async function refresh(): Promise<void> {
  await showNotices([], refresh);
  byId('access').hidden = !(await browser.permissions.contains(ALL_SITES));
  // A phone has no toolbar to pin to.
  byId('pin-section').hidden = (await browser.runtime.getPlatformInfo()).os === 'android';
  byId('pin').textContent = t(`pin_${__HELP_FOR__}`);
  byId('private').textContent = t(
    (await browser.extension.isAllowedIncognitoAccess()) ? 'privateAllowed' : `private_${__HELP_FOR__}`,
  );
  document.querySelector('main')!.hidden = false;
}

translatePage();
byId('options').onclick = () => void browser.runtime.openOptionsPage();
document.addEventListener('visibilitychange', () => void (document.hidden || refresh()));
void refresh();
