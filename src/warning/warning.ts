import { hostOf } from '../core/host.js';
import { FAILURES, type WarningQuery } from '../pages/messages.js';
import { byId, h, report } from '../pages/dom.js';
import { IS_PRIVATE, send } from '../pages/send.js';
import { showHost, t, translatePage } from '../pages/text.js';

/** A click meant for the page that stood here a moment ago must not grant an exception. */
const CLICK_DELAY_MS = 600;

const query = (name: keyof WarningQuery): string => new URLSearchParams(location.search).get(name) ?? '';

function webUrl(text: string): URL | undefined {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  return url?.protocol === 'http:' || url?.protocol === 'https:' ? url : undefined;
}

function withoutCredentials({ protocol, host, pathname, search }: URL): string {
  return `${protocol}//${host}${pathname}${search}`;
}

function offerHttp(from: URL): void {
  const host = hostOf(from);
  // A site that fails at `www.` mostly sends its visitors to the bare name, or the other way round.
  const site = /^www\..+\./.test(host) ? host.slice(4) : host;
  byId('risk').textContent = t('useHttpRisk', showHost(site));
  byId('always').hidden = IS_PRIVATE;
  for (const until of ['session', 'always'] as const) {
    const button = byId<HTMLButtonElement>(until);
    setTimeout(() => (button.disabled = false), CLICK_DELAY_MS);
    button.onclick = async ({ isTrusted }) => {
      if (!isTrusted) return;
      await report(byId('status'), () => send('exclude', { sites: [site], until }).then(() => location.replace(from)));
    };
  }
}

function show(): void {
  const [from, to] = [webUrl(query('from')), webUrl(query('to'))];
  const failure = FAILURES.find((known) => known === query('failure'));
  if (!from || !to || !failure) {
    byId('headline').textContent = t('warningInvalid');
    for (const id of ['facts', 'safe-ways', 'http-ways']) byId(id).hidden = true;
    return;
  }
  byId('headline').textContent = t(`failure_${failure}`, showHost(hostOf(from)));
  byId('what').textContent = t(`failureText_${failure}`);
  const cause =
    query('source') === 'https-only'
      ? t('flag_httpsOnly')
      : t(query('source') === 'list' ? 'byList' : 'byRuleset', query('name'));
  const facts = {
    factFrom: withoutCredentials(from),
    factTo: withoutCredentials(to),
    factCause: cause,
    factDetail: query('detail'),
  };
  for (const [label, value] of Object.entries(facts))
    if (value) byId('facts').append(h('dt', {}, t(label)), h('dd', {}, value));
  // The browser's own Back would land on the failed address, and so here again.
  byId('back').onclick = () => location.replace(webUrl(query('back')) ?? 'about:blank');
  byId('retry').onclick = () => location.replace(from);
  offerHttp(from);
}

// The page is not web-accessible and forbids framing; this holds even if both fail.
if (window.top === window) {
  translatePage();
  show();
  document.querySelector('main')!.hidden = false;
  byId('back').focus();
}
