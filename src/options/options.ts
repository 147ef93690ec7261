import browser from 'webextension-polyfill';
import { byId, report } from '../pages/dom.js';
import { showNotices } from '../pages/notices.js';
import { send } from '../pages/send.js';
import { showRules, t, translatePage } from '../pages/text.js';
import { backup } from './backup.js';
import { channels } from './channels.js';
import { COOKIES, flags } from './flags.js';
import { httpSites } from './http-sites.js';
import { rules } from './rules.js';
import type { Act } from './section.js';
import { stats } from './stats.js';
import { testUrl } from './test-url.js';

const act: Act = (status, work) => void report(byId(status), () => work().finally(refresh));

translatePage();
const painters = [flags, httpSites, testUrl, rules, channels, stats, backup].map((section) => section(act));

async function refresh(): Promise<void> {
  try {
    const view = await send('options', {});
    // An imported setting, or a permission taken away, can leave the switch on with nothing behind it.
    view.flags.secureCookies &&= await browser.permissions.contains(COOKIES);
    await showNotices([...(view.maySave ? [] : [t('privateNotice')]), ...view.problems], refresh);
    for (const paint of painters) paint(view);
    byId('rules').textContent = showRules(view.rules);
    byId('sites-credit').hidden = !view.rules.sites;
    byId('credit').hidden = view.rules.origin !== 'eff';
  } finally {
    document.querySelector('main')!.hidden = false;
  }
}

// The popup or another window may have changed something meanwhile.
document.addEventListener('visibilitychange', () => void (document.hidden || refresh()));
void report(byId('level-status'), refresh);
