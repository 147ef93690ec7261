import browser from 'webextension-polyfill';
import { byId, fillList, h } from './dom.js';
import { t } from './text.js';

const ALL_SITES = { origins: ['<all_urls>'] };

/** Fills `#notices` with what stops Upshift from working. */
export async function showNotices(problems: string[], refresh: () => unknown): Promise<void> {
  const notices = problems.map((problem) => h('p', { className: 'notice' }, problem));
  if (!(await browser.permissions.contains(ALL_SITES))) {
    const onclick = (): void => void browser.permissions.request(ALL_SITES).then(refresh);
    notices.unshift(
      h('p', { className: 'notice' }, t('noPermission'), h('button', { id: 'grant', onclick }, t('grantPermission'))),
    );
  }
  fillList(byId('notices'), notices);
}
