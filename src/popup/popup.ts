import browser from 'webextension-polyfill';
import type { PopupView, RulesetView } from '../contract/views.js';
import { byId, fillList, h, report, row } from '../pages/dom.js';
import { exclusionRows } from '../pages/exclusions.js';
import { showNotices } from '../pages/notices.js';
import { IS_PRIVATE, send } from '../pages/send.js';
import { showStats } from '../pages/stats.js';
import { rulesetNote, showCause, showHost, showNumber, showRules, showSites, t, translatePage } from '../pages/text.js';
import { showRemedies } from './remedies.js';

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

function rulesetRow(ruleset: RulesetView): HTMLElement {
  const { layer, name, whyOff } = ruleset;
  const toggle = h('input', {
    type: 'checkbox',
    role: 'switch',
    ariaLabel: name,
    checked: whyOff === undefined,
    disabled: IS_PRIVATE,
  });
  toggle.onchange = () =>
    change(() =>
      send('switchRuleset', { layer, name, on: toggle.checked === ruleset.isOnByDefault ? null : toggle.checked }),
    );
  return row(name, rulesetNote(ruleset), toggle);
}

function showPage({ page, flags, allows }: PopupView): void {
  byId('verdict').className = page?.security ?? '';
  byId('headline').textContent = t(`verdict_${page?.security ?? 'none'}`);
  byId('host').textContent = page ? showHost(page.host) : '';
  byId('cause').textContent = page?.cause ? showCause(page.cause) : '';
  byId('site-row').hidden = !page;
  byId('strict-row').hidden = !page || !flags.httpsOnly || !flags.enabled || page.exclusion !== undefined;
  byId('always').hidden = !page?.canAlwaysUpgrade || IS_PRIVATE;
  byId('rulesets-section').hidden = !page?.rulesets.length;
  byId('upgraded-section').hidden = !page?.upgraded.length;
  if (!page) return;

  const { exclusion, site, host } = page;
  const lasting =
    exclusion && exclusion.kind !== 'always'
      ? t(`exclusion_${exclusion.kind}`)
      : IS_PRIVATE && !exclusion && t('exclusion_private');
  byId('site-note').textContent = [showHost(exclusion?.site ?? site), lasting].filter(Boolean).join(' · ');
  protect.checked = !exclusion && flags.enabled;
  protect.disabled = exclusion?.kind === 'managed' || !flags.enabled || !allows.exclusions;
  protect.onchange = () =>
    change(() =>
      protect.checked ? send('includeHost', { host }) : send('exclude', { sites: [site], until: 'always' }),
    );
  strict.checked = !page.isExempt;
  strict.disabled = IS_PRIVATE || !allows.exceptions;
  strict.onchange = () =>
    change(() => send('setHttpsOnlyFor', { site: strict.checked ? host : site, on: strict.checked }));
  byId('always').onclick = () => change(() => send('alwaysUpgrade', { host }));
  byId('reload').onclick = () =>
    report(byId('status'), async () => {
      await send('reloadPage', { tabId: await findTab() });
      window.close();
    });
  fillList(byId('rulesets'), page.rulesets.map(rulesetRow));
  byId('upgraded-title').textContent = t('upgradedHere', page.upgraded.length);
  fillList(
    byId('upgraded'),
    page.upgraded.map(({ host: name, count }) => row(showHost(name), '', showNumber(count))),
  );
}

function show(view: PopupView): void {
  const { flags, locked, excludedSites } = view;
  enabled.checked = flags.enabled;
  enabled.disabled = locked.includes('enabled');
  const state = t(!flags.enabled ? 'stateOff' : flags.httpsOnly ? 'stateHttpsOnly' : 'stateOn');
  byId('state').textContent = enabled.disabled ? `${state} · ${t('exclusion_managed')}` : state;
  showPage(view);
  byId('tab-count').textContent = showNumber(view.tabCount);
  showStats(view.stats);
  byId('exclusions-title').textContent = t('exclusionCount', excludedSites.length);
  const rows = exclusionRows(excludedSites, 50, (site) => change(() => send('removeExclusion', { site })));
  fillList(byId('exclusions'), rows, byId('exclusions-title'));
  byId('site-list').textContent = view.rules.sites && flags.siteList ? showSites(view.rules.sites) : '';
  byId('rules').textContent = showRules(view.rules);
}

async function refresh(): Promise<void> {
  try {
    const tabId = await findTab();
    const view = await send('popup', { tabId });
    showRemedies(view, tabId, change);
    await showNotices(view.problems, refresh);
    show(view);
  } finally {
    document.querySelector('main')!.hidden = false;
  }
}

translatePage();
enabled.onchange = () => change(() => send('setFlag', { flag: 'enabled', value: enabled.checked }));
byId('options').onclick = () => browser.runtime.openOptionsPage().then(() => window.close());
void report(byId('status'), refresh);
