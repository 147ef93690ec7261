import browser from 'webextension-polyfill';
import { hostOf, withTwin } from '../core/host.js';
import { byId, h, report } from '../pages/dom.js';
import type { LoadSecrets, TypedFields } from '../contract/commands.js';
import { HELP_PAGE, type WarningQuery } from '../contract/pages.js';
import { FAILURES } from '../core/navigation/events.js';
import { IS_PRIVATE, send } from '../pages/send.js';
import { showHost, showSource, t, translatePage } from '../pages/text.js';

/** A click meant for the page that stood here a moment ago must not grant an exception. */
const CLICK_DELAY_MS = 600;
/** Upshift never upgrades it, so a network can answer with its sign-in page. */
const PORTAL_ADDRESS = 'http://neverssl.com/';

const query = (name: keyof WarningQuery): string => new URLSearchParams(location.search).get(name) ?? '';
/** Loading a form's address would send a GET in its place. */
const isForm = !['', 'GET'].includes(query('method'));
/** Nothing says that the host has HTTPS, so its failure is no reason for alarm. */
const isUnknown = query('unknown') !== '';

function webUrl(text: string): URL | undefined {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  return url?.protocol === 'http:' || url?.protocol === 'https:' ? url : undefined;
}

function withoutCredentials({ protocol, host, pathname, search }: URL): string {
  return `${protocol}//${host}${pathname}${search}`;
}

/** The browser's own Back skips the error pages and the rounds of a loop. A form's tab has gone back already. */
async function goBack(): Promise<void> {
  const tab = (await browser.tabs.getCurrent())!;
  if (query('formTab')) {
    await browser.tabs.update(Number(query('formTab')), { active: true });
    // The browser may have emptied the form, so what was typed stays within reach.
    if (byId('typed-details').hidden) await browser.tabs.remove(tab.id!);
    return;
  }
  const hasGoneBack =
    history.length > 1 &&
    (await browser.tabs.goBack(tab.id).then(
      () => true,
      () => false,
    ));
  if (hasGoneBack) return;
  if (tab.openerTabId !== undefined) await browser.tabs.remove(tab.id!);
  else location.replace('about:blank');
}

/** If the address is a download, this page stays, and has nothing more to say. */
async function load({ href }: URL): Promise<void> {
  if (!(await send('leaveWarning', { tabId: (await browser.tabs.getCurrent())!.id!, url: href })))
    location.replace(href);
  let idle = 0;
  const timer = setInterval(async () => {
    idle = (await browser.tabs.getCurrent())?.status === 'complete' ? idle + 1 : 0;
    if (idle < 3) return;
    clearInterval(timer);
    await goBack();
  }, 400);
  addEventListener('pagehide', () => clearInterval(timer));
}

/** Unlike `tabs.create`, this keeps to the container of this tab. */
function openBeside(url: string): void {
  window.open(url, '_blank', 'noopener');
}

/** A button that lowers protection takes only a real click, a moment after it appears. */
function onDeliberateClick(id: string, work: () => Promise<void>): void {
  const button = byId<HTMLButtonElement>(id);
  button.disabled = true;
  setTimeout(() => (button.disabled = false), CLICK_DELAY_MS);
  button.onclick = ({ isTrusted }) => void (isTrusted && report(byId('status'), work));
}

function offerHttp(from: URL, tabId: number, isAllowed: boolean): void {
  const host = hostOf(from);
  const goOn = (): Promise<void> => (isForm ? goBack() : load(from));
  const allow = (until: 'tab' | 'days' | 'unused') => async (): Promise<void> => {
    if (until === 'tab' && query('formTab') !== query('failedTab')) throw new Error(t('errorFormInOtherTab'));
    await send('addException', { host, until, tabId });
    return goOn();
  };
  const lasts = !isUnknown ? '' : t(IS_PRIVATE ? 'continueLastsTab' : 'continueLasts');
  byId('risk').textContent = isAllowed
    ? `${t('useHttpRisk', showHost(withTwin(host)[0]!))} ${lasts}`.trim()
    : t('httpForbidden');
  byId('exception-buttons').hidden = !isAllowed || isUnknown;
  byId('continue-way').hidden = !isAllowed || !isUnknown;
  byId('back').classList.toggle('primary', byId('continue-way').hidden === true);
  byId('days').hidden = IS_PRIVATE;
  onDeliberateClick('continue', allow(IS_PRIVATE ? 'tab' : 'unused'));
  onDeliberateClick('tab', allow('tab'));
  onDeliberateClick('days', allow('days'));
  // "Always use HTTPS" makes a rule that is named after its host.
  byId('undo-rule').hidden = !query('own') || query('name') !== host || IS_PRIVATE;
  onDeliberateClick('undo-rule', () => send('deleteRule', { name: host }).then(goOn));
}

function showTyped(fields: TypedFields): void {
  const filled = fields.filter(({ value }) => value !== '');
  byId('typed-details').hidden = filled.length === 0;
  for (const { name, value } of filled) {
    const isSecret = /pass|pwd|secret|cvc|cvv/i.test(name);
    const box = isSecret
      ? h('input', { type: 'password', readOnly: true, value, autocomplete: 'off' })
      : h('textarea', {
          readOnly: true,
          value,
          rows: Math.min(8, value.split('\n').length + (value.length >> 6)),
          autocomplete: 'off',
        });
    byId('typed').append(h('label', {}, name, box));
  }
}

async function show(): Promise<void> {
  const [from, to] = [webUrl(query('from')), webUrl(query('to'))];
  const failure = FAILURES.find((known) => known === query('failure'));
  if (!from || !to || !failure) {
    byId('headline').textContent = t('warningInvalid');
    for (const id of ['ways', 'portal', 'more']) byId(id).hidden = true;
    return;
  }
  const tabId = Number(query('failedTab') || (await browser.tabs.getCurrent())!.id);
  const { fields, address, allowsExceptions } = await send('warning', { tabId }).catch(
    (): LoadSecrets & { allowsExceptions: boolean } => ({ fields: [], allowsExceptions: true }),
  );
  const asked = webUrl(address ?? '') ?? from;
  const failedHost = showHost(hostOf(to));
  byId('headline').textContent = t(isUnknown ? 'unknownHeadline' : `failure_${failure}`, failedHost);
  byId('what').textContent = isUnknown ? t('unknownText') : t(`failureText_${failure}`);
  const source =
    (['sites', 'list', 'try', 'https-only'] as const).find((kind) => kind === query('source')) ?? 'ruleset';
  const tried = [
    ...query('earlier')
      .split(' ')
      .flatMap((text) => webUrl(text) ?? []),
    to,
  ];
  const facts = {
    factFrom: withoutCredentials(from),
    factTo: tried.map(withoutCredentials).join(', '),
    factResult: isUnknown ? t(`failure_${failure}`, failedHost) : '',
    factCause: showSource({ source, name: query('name') }),
    factDetail: query('detail'),
  };
  for (const [label, value] of Object.entries(facts))
    if (value) byId('facts').append(h('dt', {}, t(label)), h('dd', {}, value));

  byId('form').hidden = !isForm;
  byId('retry').hidden = isForm;
  byId('portal').hidden = failure === 'loop';
  byId('certificate').hidden = failure !== 'certificate';
  if (isForm) showTyped(fields);
  byId('back').onclick = goBack;
  byId('retry').onclick = () => load(asked);
  // An `https:` address is no upgrade, so the browser handles its failure.
  byId('certificate').onclick = () => void (isForm ? openBeside(to.origin) : load(to));
  byId('sign-in').onclick = () => openBeside(PORTAL_ADDRESS);
  const about = new URLSearchParams({ tab: String(tabId), host: hostOf(from), failure });
  byId('help').onclick = () => openBeside(browser.runtime.getURL(`${HELP_PAGE}?${about}`));
  offerHttp(asked, tabId, allowsExceptions);
}

// The page is not web-accessible and forbids framing; this holds even if both fail.
if (window.top === window) {
  translatePage();
  void show().finally(() => {
    document.querySelector('main')!.hidden = false;
    byId('back').focus();
  });
}
