import browser from 'webextension-polyfill';
import type { Undo } from '../contract/commands.js';
import { ASK_FOR_DRAFT } from '../contract/pages.js';
import { byId, report, row, rowButton } from '../pages/dom.js';
import { showNotices } from '../pages/notices.js';
import { onStoredChange, send } from '../pages/send.js';
import { showRules, t, translatePage } from '../pages/text.js';
import { backup } from './backup.js';
import { channels } from './channels.js';
import { COOKIES, flags } from './flags.js';
import { httpSites } from './http-sites.js';
import { followAddress } from './navigation.js';
import { policy } from './policy.js';
import { rules } from './rules.js';
import type { Act } from './section.js';
import { stats } from './stats.js';
import { testUrl } from './test-url.js';

/** Each removal can be undone for as long as the page is open, so each keeps a row of its own. */
function offerUndo(status: string, text: string, undo: Undo): void {
  const list = byId(`${status}-undo`);
  const takeBack = (): Promise<void> =>
    act(status, async () => {
      await send('undo', undo);
      entry.remove();
      byId(status).focus();
      return t('undone');
    });
  const entry = row('', text, rowButton(t('undo'), text, takeBack));
  list.prepend(entry);
}

const act: Act = (status, work) =>
  report(byId(status), async () => {
    byId(status).classList.remove('said-by-undo');
    const outcome = await work().finally(refresh);
    if (typeof outcome !== 'object') return outcome;
    offerUndo(status, outcome.text, outcome.undo);
    // The row with the button says it, so the status is left for screen readers.
    byId(status).classList.add('said-by-undo');
    return outcome.text;
  });

translatePage();
followAddress();
const painters = [policy, flags, httpSites, testUrl, rules, channels, stats, backup].map((section) => section(act));

async function refresh(): Promise<void> {
  try {
    const view = await send('options', {});
    // An imported setting, or a permission taken away, can leave the switch on with nothing behind it.
    view.flags.secureCookies &&= await browser.permissions.contains(COOKIES);
    await showNotices([...(view.maySave ? [] : [t('privateNotice')]), ...view.problems], refresh);
    for (const paint of painters) paint(view);
    byId('rules-info').textContent = showRules(view.rules);
    byId('sites-credit').hidden = !view.rules.sites;
    byId('credit').hidden = view.rules.origin !== 'eff';
  } finally {
    document.querySelector('main')!.hidden = false;
  }
}

function hasDraft(): boolean {
  const fields = document.querySelectorAll<HTMLInputElement>('form:not(#test-form) :is(textarea, input:not([type]))');
  return [...fields].some(({ value }) => value.trim() !== '');
}

browser.runtime.onMessage.addListener((message: unknown) =>
  message === ASK_FOR_DRAFT && hasDraft() ? Promise.resolve(true) : undefined,
);
// The popup or another window may have changed something meanwhile.
document.addEventListener('visibilitychange', () => void (document.hidden || refresh()));
onStoredChange(refresh);
void report(byId('level-status'), refresh);
