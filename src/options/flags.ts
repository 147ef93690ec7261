import browser from 'webextension-polyfill';
import { type Flag, type RulesInfo } from '../contract/views.js';
import { byId, h } from '../pages/dom.js';
import { levelChoice } from '../pages/levels.js';
import { send } from '../pages/send.js';
import { showSites, t } from '../pages/text.js';
import type { Section } from './section.js';

export const COOKIES: browser.Permissions.Permissions = { permissions: ['cookies'] };

async function setFlag(flag: Flag, value: boolean): Promise<void> {
  // The request must be the first thing that the click does.
  if (flag === 'secureCookies' && value && !(await browser.permissions.request(COOKIES)))
    throw new Error(t('errorNoCookies'));
  await send('setFlag', { flag, value });
  if (flag === 'secureCookies' && !value) await browser.permissions.remove(COOKIES).catch(() => undefined);
}

const STALE_MONTHS = 18;

function aboutSiteList({ sites }: RulesInfo): string[] {
  if (!sites) return [t('noSiteList')];
  // A list tells of its month's end.
  const stale = new Date(sites.month ?? NaN);
  stale.setUTCMonth(stale.getUTCMonth() + 1 + STALE_MONTHS);
  return [showSites(sites), ...(Date.now() > stale.getTime() ? [t('staleSiteList', STALE_MONTHS)] : [])];
}

const BASIC: Flag[] = ['enabled', 'repairPages', 'showBadge', 'rememberSites'];
const ADVANCED: Flag[] = ['siteList', 'crossSite', 'mixedContent', 'secureCookies'];

export const flags: Section = (act) => {
  const showLevel = levelChoice((level) => act('level-status', () => send('setLevel', { level })));
  const rows = [...BASIC, ...ADVANCED].map((flag) => {
    const group = BASIC.includes(flag) ? 'flags' : 'advanced-flags';
    const input = h('input', { id: flag, type: 'checkbox', role: 'switch' });
    const note = h('small', {});
    input.onchange = () => act(`${group}-status`, () => setFlag(flag, input.checked));
    byId(group).append(
      h('label', { className: 'row' }, h('span', { className: 'grow' }, t(`flag_${flag}`), note), input),
    );
    return { flag, input, note };
  });
  return (view) => {
    showLevel(view);
    for (const { flag, input, note } of rows) {
      input.checked = view.flags[flag];
      input.disabled = view.locked.includes(flag);
      note.textContent = t(input.disabled ? 'exclusion_managed' : `flagHelp_${flag}`);
      if (flag !== 'siteList') continue;
      input.disabled ||= !view.rules.sites;
      note.append(...aboutSiteList(view.rules).map((text, i) => h('small', { className: i ? 'error' : '' }, text)));
    }
  };
};
