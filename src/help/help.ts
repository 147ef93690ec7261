import browser from 'webextension-polyfill';
import type { PopupView } from '../contract/views.js';
import { byId, h, report } from '../pages/dom.js';
import { PORTAL_ADDRESS } from '../pages/portal.js';
import { send } from '../pages/send.js';
import { BROWSER_NAME, t, translatePage } from '../pages/text.js';

const ICONS = {
  on: 'toolbarOn',
  plain: 'toolbarPlain',
  failed: 'toolbarFailed',
  'plain-failed': 'toolbarPlainFailed',
  excluded: 'toolbarExcluded',
  off: 'toolbarOff',
};
const query = new URLSearchParams(location.search);
const { version } = browser.runtime.getManifest();

/** It names hosts, and never a path, a query or credentials. It is in English, for whoever maintains the rules. */
function reportOn({ level, rules, ...view }: PopupView): string {
  // The tab of a form that failed shows the form again, which is not what the report is about.
  const failedHost = query.get('host');
  const page = failedHost && view.page?.verdict !== 'failed' ? undefined : view.page;
  const lines = {
    Upshift: `${version} for ${BROWSER_NAME}, level "${level}", site list ${rules.sites?.month ?? 'none'}`,
    Site: failedHost ?? page?.host,
    Page: page?.verdict ?? (failedHost && 'failed'),
    Status: page?.errorStatus,
    'Upgraded by':
      page?.cause && `${page.cause.source} ${page.cause.isOwn ? "(the user's own)" : page.cause.name}`.trim(),
    Failure: query.get('failure'),
    'Failed over HTTPS': page?.failed.join(', '),
    'Stayed on HTTP': page?.plain.map(({ host, reason }) => `${host} (${reason})`).join(', '),
  };
  return Object.entries(lines)
    .flatMap(([name, value]) => (value ? `${name}: ${value}` : []))
    .join('\n');
}

async function show(): Promise<void> {
  const text = byId<HTMLTextAreaElement>('report');
  byId('version').textContent = t('version', version);
  for (const [icon, title] of Object.entries(ICONS))
    byId('icons').append(
      h(
        'li',
        { className: 'row' },
        h('img', { src: `/icons/${icon}-32.png`, width: 20, height: 20, alt: '' }),
        t(title),
      ),
    );
  byId('copy').onclick = () =>
    report(byId('status'), () => navigator.clipboard.writeText(text.value).then(() => t('copied')));
  byId('sign-in').onclick = () => void window.open(PORTAL_ADDRESS, '_blank', 'noopener');
  byId('own-question').textContent = t(`ownQuestion_${BROWSER_NAME}`);
  // A phone has no shortcuts.
  const [command] = (await browser.commands?.getAll()) ?? [];
  byId('shortcut').textContent = command?.shortcut ? t('shortcutIs', command.shortcut) : '';
  text.value = reportOn(await send('popup', { tabId: Number(query.get('tab') ?? -1) }));
}

translatePage();
void report(byId('status'), show).then(() => (document.querySelector('main')!.hidden = false));
