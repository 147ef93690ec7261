import browser from 'webextension-polyfill';
import { hostOf, withTwin } from '../core/host.js';
import { byId, h, report } from '../pages/dom.js';
import type { LoadSecrets, TypedFields } from '../contract/commands.js';
import type { WarningQuery } from '../contract/pages.js';
import { FAILURES } from '../core/navigation/events.js';
import type { Cause } from '../contract/views.js';
import { IS_PRIVATE, send } from '../pages/send.js';
import { showCause, showHost, t, translatePage } from '../pages/text.js';

/** A click meant for the page that stood here a moment ago must not grant an exception. */
const CLICK_DELAY_MS = 600;
/** Upshift never upgrades it, so a network can answer with its sign-in page. */
const PORTAL_ADDRESS = 'http://neverssl.com/';

const query = (name: keyof WarningQuery): string => new URLSearchParams(location.search).get(name) ?? '';
/** Loading a form's address would send a GET in its place. */
const isForm = !['', 'GET'].includes(query('method'));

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

function offerHttp(from: URL, tabId: number, isAllowed: boolean): void {
  const host = hostOf(from);
  const names = new Intl.ListFormat(document.documentElement.lang).format(withTwin(host).map(showHost));
  byId('risk').textContent = isAllowed ? t('useHttpRisk', names) : t('httpForbidden');
  byId('exception-buttons').hidden = !isAllowed;
  byId('days').hidden = IS_PRIVATE;
  for (const until of ['tab', 'days'] as const) {
    const button = byId<HTMLButtonElement>(until);
    setTimeout(() => (button.disabled = false), CLICK_DELAY_MS);
    button.onclick = async ({ isTrusted }) => {
      if (!isTrusted) return;
      await report(byId('status'), async () => {
        if (until === 'tab' && query('formTab') !== query('failedTab')) throw new Error(t('errorFormInOtherTab'));
        await send('addException', { host, until, tabId });
        return isForm ? goBack() : load(from);
      });
    };
  }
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
    for (const id of ['facts', 'safe-ways', 'portal', 'http-ways']) byId(id).hidden = true;
    return;
  }
  const tabId = Number(query('failedTab') || (await browser.tabs.getCurrent())!.id);
  const { fields, address, allowsExceptions } = await send('warning', { tabId }).catch(
    (): LoadSecrets & { allowsExceptions: boolean } => ({ fields: [], allowsExceptions: true }),
  );
  const asked = webUrl(address ?? '') ?? from;
  byId('headline').textContent = t(`failure_${failure}`, showHost(hostOf(from)));
  byId('what').textContent = t(`failureText_${failure}`);
  const source = (['sites', 'list', 'https-only'] as const).find((kind) => kind === query('source'));
  const cause: Cause = { source: source ?? 'ruleset', name: query('name') };
  const facts = {
    factFrom: withoutCredentials(from),
    factTo: withoutCredentials(to),
    factCause: showCause(cause),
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
