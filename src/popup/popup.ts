import browser from 'webextension-polyfill';
import { HELP_PAGE } from '../contract/pages.js';
import type { PageView, PopupView, RulesetView } from '../contract/views.js';
import { isWell } from '../core/navigation/verdict.js';
import type { Allowance } from '../core/policy/allowances.js';
import { byId, fillList, h, report, row } from '../pages/dom.js';
import { showNotices } from '../pages/notices.js';
import { IS_PRIVATE, onStoredChange, send } from '../pages/send.js';
import { showCounts } from '../pages/stats.js';
import {
  named,
  showClock,
  plural,
  rulesetNote,
  showCause,
  showHost,
  showNumber,
  t,
  translatePage,
} from '../pages/text.js';
import { offerRepair, showRemedies } from './remedies.js';

const enabled = byId<HTMLInputElement>('enabled');
const protect = byId<HTMLInputElement>('protect');
const strict = byId<HTMLInputElement>('strict');

/** The active tab, unless the page was opened in a tab of its own with `?tab=`. */
async function findTab(): Promise<number> {
  const named = new URLSearchParams(location.search).get('tab');
  return named ? Number(named) : ((await browser.tabs.query({ active: true, currentWindow: true }))[0]?.id ?? -1);
}

/** The page is not reloaded unasked, as that could lose what the user has typed. */
function change(work: () => Promise<unknown>): void {
  void report(byId('status'), async () => {
    await work().finally(refresh);
    byId('reload').hidden = byId('site-row').hidden;
  });
}

function rulesetRow(ruleset: RulesetView, isLocked: boolean): HTMLElement {
  const { layer, name, whyOff } = ruleset;
  const toggle = h('input', {
    type: 'checkbox',
    role: 'switch',
    ariaLabel: name,
    checked: whyOff === undefined,
    disabled: IS_PRIVATE || isLocked,
  });
  toggle.onchange = ({ target }) => {
    const { checked } = target as HTMLInputElement;
    change(() => send('switchRuleset', { layer, name, on: checked === ruleset.isOnByDefault ? null : checked }));
  };
  return row(name, rulesetNote(ruleset), toggle);
}

/** Why the page was upgraded, moved or spared. */
function explanationOf({ verdict, errorStatus, cause, movedFrom, reasonAtLoad, repaired }: PageView): string {
  if (errorStatus) return t('causeStatus', String(errorStatus));
  if (verdict === 'repaired') return plural('partsRepaired', repaired);
  if (verdict === 'late' || verdict === 'broken') return '';
  if (movedFrom) return t('causeMoved', showHost(movedFrom));
  if (verdict === 'guarded') return t('causeGuarded');
  return cause ? showCause(cause) : reasonAtLoad ? t(named('plain', reasonAtLoad)) : '';
}

/** How long the site's exclusion lasts, or would, unless that is for good. */
function lastingOf(exclusion: Allowance | undefined): string {
  if (exclusion?.cause === 'administrator') return t('exclusion_managed');
  if (exclusion ? exclusion.isPrivate : IS_PRIVATE) return t('exclusion_private');
  return exclusion?.lifetime.kind === 'session' ? t('exclusion_session') : '';
}

function showPage(view: PopupView, tabId: number): void {
  const { page, flags, allows, level } = view;
  const exclusions = page?.allowances.filter(({ reach }) => reach === 'site') ?? [];
  // The administrator's come first.
  const [exclusion] = exclusions;
  byId('verdict').className = !page ? '' : isWell(page.verdict) ? 'well' : 'unwell';
  byId('headline').textContent = t(named('verdict', page?.verdict ?? 'none'));
  byId('host').replaceChildren(page ? h('bdi', { dir: 'ltr' }, showHost(page.host)) : '');
  byId('cause').textContent = page ? explanationOf(page) : '';
  byId('site-row').hidden = !page;
  byId('strict-row').hidden = !page || level === 'known' || !flags.enabled || exclusion !== undefined;
  byId('failed-section').hidden = true;
  byId('more').hidden = !page;
  if (!page) return;
  showRemedies(view, page, tabId, change);

  const { site } = page;
  const lasting = lastingOf(exclusion);
  byId('site-note').replaceChildren(
    h('bdi', { dir: 'ltr' }, [showHost(exclusion?.host ?? site), lasting].filter(Boolean).join(' · ')),
  );
  protect.checked = !exclusion && flags.enabled;
  protect.disabled = exclusion?.cause === 'administrator' || !flags.enabled || !allows.exclusions;
  protect.onchange = () =>
    change(() =>
      protect.checked
        ? send('editAllowances', { remove: exclusions })
        : send('exclude', { sites: [site], until: 'always' }),
    );
  const exemptions = page.allowances.filter(({ reach }) => reach === 'guesses');
  strict.checked = exemptions.length === 0;
  strict.disabled = IS_PRIVATE || !allows.exceptions;
  strict.onchange = () =>
    change(() => (strict.checked ? send('editAllowances', { remove: exemptions }) : send('exemptSite', { site })));
  byId('reload').onclick = () =>
    report(byId('status'), async () => {
      await send('reloadPage', { tabId: await findTab() });
      window.close();
    });
  fillList(
    byId('rulesets'),
    page.rulesets.map((ruleset) => rulesetRow(ruleset, !allows.exceptions)),
  );
  fillList(
    byId('upgraded'),
    page.upgraded.map(({ host: name, count }) => row(showHost(name), '', showNumber(count))),
  );
  const parts = [...byId('more').querySelectorAll<HTMLElement>(':scope > div')];
  for (const part of parts) part.hidden = part.querySelector('li') === null;
  byId('more').hidden = [...parts, byId('strict-row')].every(({ hidden }) => hidden);
}

function show(view: PopupView, tabId: number): void {
  const { flags, locked, level } = view;
  enabled.checked = flags.enabled;
  enabled.disabled = locked.includes('enabled');
  const state = flags.enabled
    ? t(`level_${level}`)
    : view.pausedUntil
      ? t('statePaused', showClock(view.pausedUntil))
      : t('stateOff');
  byId('pause').hidden = !flags.enabled || enabled.disabled || !view.maySave;
  byId('state').textContent = enabled.disabled ? `${state} · ${t('exclusion_managed')}` : state;
  showPage(view, tabId);
  byId('tab-count').textContent = showNumber(view.tabCount);
  showCounts(view.stats);
}

async function refresh(): Promise<void> {
  try {
    const tabId = await findTab();
    const view = await send('popup', { tabId });
    await showNotices(view.problems, () => refresh());
    show(view, tabId);
    await offerRepair(view.page, tabId);
  } finally {
    document.querySelector('main')!.hidden = false;
  }
}

translatePage();
enabled.onchange = () => change(() => send('setFlag', { flag: 'enabled', value: enabled.checked }));
byId('pause').onclick = () => change(() => send('pause', {}).then(() => enabled.focus()));
byId('show-trouble').onclick = () => {
  const isShown = byId('trouble').hidden === true;
  byId('trouble').hidden = !isShown;
  byId('show-trouble').ariaExpanded = String(isShown);
  if (isShown) void refresh().then(() => byId('trouble').querySelector('button')!.focus());
};
byId('help').onclick = async () => {
  await browser.tabs.create({ url: browser.runtime.getURL(`${HELP_PAGE}?tab=${await findTab()}`) });
  window.close();
};
byId('options').onclick = () => browser.runtime.openOptionsPage().then(() => window.close());
// A part may fail, or be repaired, after the popup has opened.
onStoredChange(refresh);
void report(byId('status'), () => refresh());
