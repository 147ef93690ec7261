import browser from 'webextension-polyfill';
import { byId, report } from '../pages/dom.js';
import { levelChoice } from '../pages/levels.js';
import { showNotices } from '../pages/notices.js';
import { send } from '../pages/send.js';
import { BROWSER_NAME, t, translatePage } from '../pages/text.js';

const showLevel = levelChoice(
  (level) =>
    void report(byId('status'), () =>
      send('setLevel', { level })
        .then(() => t('saved'))
        .finally(refresh),
    ),
);

async function refresh(): Promise<void> {
  await showNotices([], refresh);
  showLevel(await send('options', {}));
  // A phone has no toolbar to pin to.
  byId('own-question').textContent = t(`ownQuestion_${BROWSER_NAME}`);
  byId('pin').textContent = t(`pin_${BROWSER_NAME}`);
  byId('private').textContent = t(
    (await browser.extension.isAllowedIncognitoAccess()) ? 'privateAllowed' : `private_${BROWSER_NAME}`,
  );
  document.querySelector('main')!.hidden = false;
}

translatePage();
byId('options').onclick = () => void browser.runtime.openOptionsPage();
document.addEventListener('visibilitychange', () => void (document.hidden || refresh()));
void refresh();
