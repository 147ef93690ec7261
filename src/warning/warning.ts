import browser from 'webextension-polyfill';
import type { QuestionInput } from '../contract/commands.js';
import { HELP_PAGE } from '../contract/pages.js';
import type { QuestionView } from '../contract/views.js';
import { hostOf } from '../core/host.js';
import type { Lasts } from '../core/policy/consent.js';
import { isAnswering } from '../network/own-requests.js';
import { byId, h, report } from '../pages/dom.js';
import { PORTAL_ADDRESS } from '../pages/portal.js';
import { IS_PRIVATE, send } from '../pages/send.js';
import { showHost, showSource, t, translatePage } from '../pages/text.js';
import { closeTab, goBack, hasLeft, resume, showFailedPage, startAnew, whenStillHere } from './leaving.js';
import { IS_BESIDE, IS_FORM, query, readQuestion, webUrl } from './question.js';
import { showTyped } from './typed.js';

/** A click meant for the page that stood here a moment ago must not allow HTTP. */
const CLICK_DELAY_MS = 600;
/** A silent server is asked again after this pause, which doubles each time up to a minute. */
const FIRST_PAUSE_MS = 1000;
const LONGEST_PAUSE_MS = 60_000;

/** Nothing says that the host has HTTPS, so its failure is no reason for alarm. */
const IS_UNKNOWN = query('unknown') !== '';
const IS_SIGN_IN = query('signIn') !== '';
const FALLBACK_VIEW: QuestionView = { allowsExceptions: true, helpText: '', isStrict: false, pagesToSkip: 0 };

type GoOn = (over: 'http' | 'https') => Promise<void>;

const hostIn = (address: string): string => showHost(hostOf(new URL(address)));

function withoutCredentials({ protocol, host, pathname, search }: URL): string {
  return `${protocol}//${host}${pathname}${search}`;
}

/** Unlike `tabs.create`, this keeps to the container of this tab. */
function openBeside(url: string): void {
  window.open(url, '_blank', 'noopener');
}

let isBusy = false;

/** The second click of a double click would take the tab one more step back. */
async function once({ detail }: MouseEvent, work: () => Promise<void>): Promise<void> {
  if (isBusy || detail > 1) return;
  isBusy = true;
  await report(byId('status'), work).finally(() => setTimeout(() => (isBusy = false), CLICK_DELAY_MS));
}

function onClick(id: string, work: () => Promise<void>): void {
  byId(id).onclick = (event) => once(event, work);
}

/** A button that lowers protection takes only a real click, a moment after it appears. */
function onDeliberateClick(id: string, work: () => Promise<void>): void {
  const button = byId<HTMLButtonElement>(id);
  button.disabled = true;
  setTimeout(() => (button.disabled = false), CLICK_DELAY_MS);
  button.onclick = (event) => (event.isTrusted ? once(event, work) : undefined);
}

/** Says only what is known: silence, a loop and an error page mean the same for every host. */
function explain({ failure, to }: QuestionInput): void {
  const isGeneral = IS_SIGN_IN || (IS_UNKNOWN && ['connection', 'tls', 'certificate'].includes(failure));
  const isCalm = IS_UNKNOWN && failure !== 'forbidden';
  const headline = IS_SIGN_IN ? 'signInHeadline' : isGeneral ? 'unknownHeadline' : `failure_${failure}`;
  document.title = byId('headline').textContent = t(headline, hostIn(to));
  byId('what').textContent = isGeneral
    ? ''
    : t(IS_UNKNOWN && failure === 'hang' ? 'unknownSilent' : `failureText_${failure}`);
  byId('what').hidden = isGeneral;
  document.body.className = isCalm ? 'calm' : 'alarm';
  byId('kind').textContent = t(isCalm ? 'kindQuestion' : 'kindWarning');
  if (!isCalm) byId<HTMLImageElement>('sign').src = byId<HTMLLinkElement>('tab-icon').href = '/icons/alarm-48.png';
}

function showFacts({ from, to, failure }: QuestionInput): void {
  const source =
    (['sites', 'list', 'try', 'https-only'] as const).find((kind) => kind === query('source')) ?? 'ruleset';
  const tried = [...query('earlier').split(' '), to].flatMap((text) => webUrl(text) ?? []);
  const facts = {
    factFrom: withoutCredentials(new URL(from)),
    factTo: tried.map(withoutCredentials).join(', '),
    factResult: byId('what').hidden ? t(`failure_${failure}`, hostIn(to)) : '',
    factCause: failure === 'forbidden' ? '' : showSource({ source, name: query('name') }),
    factDetail: query('detail'),
  };
  for (const [label, value] of Object.entries(facts))
    if (value) byId('facts').append(h('dt', {}, t(label)), h('dd', {}, value));
}

function offerHttp(question: QuestionInput, { allowsExceptions, isStrict }: QuestionView, goOn: GoOn): void {
  const isPossible = question.failure !== 'forbidden';
  // A yes for one tab cannot help a form that opens a new one each time, and a private window has no other.
  const opensNewTab = IS_FORM && query('formTab') !== query('failedTab');
  const isOffered = allowsExceptions && isPossible && !(opensNewTab && IS_PRIVATE);
  const allow = (lasts: Lasts) => async (): Promise<void> => {
    await send('sayYes', { ...question, lasts, isForAnyTab: opensNewTab });
    await goOn('http');
  };
  const lasts = IS_PRIVATE ? t('continueLastsTab') : isStrict ? '' : t('continueLasts');
  const usualRisk = [t('useHttpRisk', hostIn(question.from)), ...(IS_UNKNOWN ? [t('unknownText'), lasts] : [])];
  const risk = IS_SIGN_IN ? t('signInText') : usualRisk.join(' ').trim();
  const whyNot = t(allowsExceptions ? 'errorFormInOtherTab' : 'httpForbidden');
  byId('risk').textContent = isOffered ? risk : isPossible ? whyNot : '';

  const prefersTab = (isStrict || IS_PRIVATE || IS_SIGN_IN) && !opensNewTab;
  const main = !isOffered || !IS_UNKNOWN ? 'back' : prefersTab ? 'tab' : 'continue';
  byId(main).classList.add('primary');
  byId('http-ways').hidden = !isOffered;
  byId('continue').hidden = !IS_UNKNOWN || IS_PRIVATE || (IS_SIGN_IN && !opensNewTab);
  byId('tab').hidden = opensNewTab;
  byId('days').hidden = IS_UNKNOWN || IS_PRIVATE;
  byId('tab').textContent = t(IS_SIGN_IN ? 'signInOpen' : IS_UNKNOWN ? 'justOnce' : 'httpForTab');
  if (isStrict) byId('continue').textContent = t('httpForDays');
  // The main choice comes first, also for the keyboard.
  byId(main).parentElement!.prepend(byId(main));
  byId('ways').prepend(byId(main).parentElement!);
  onDeliberateClick('continue', allow(isStrict ? 'days' : 'unused'));
  onDeliberateClick('tab', allow('tab'));
  onDeliberateClick('days', allow('days'));
  byId('undo-rule').hidden = !query('own') || IS_PRIVATE || !isPossible;
  onDeliberateClick('undo-rule', async () => {
    await send('deleteRule', { name: query('name') });
    const { decision } = await send('explain', { url: question.from });
    await goOn(decision.kind === 'leave' ? 'http' : 'https');
  });
}

/** One answer holds for all tabs that wait on the same question. Each goes on when it is next shown. */
function followOtherTabs(question: QuestionInput, goOn: GoOn): void {
  const follow = async (): Promise<void> => {
    const way = !document.hidden && !hasLeft() && (await send('wayOn', question));
    if (way && !hasLeft()) await goOn(way === 'plain' ? 'http' : 'https');
  };
  document.addEventListener('visibilitychange', () => void follow().catch(console.warn));
  addEventListener('focus', () => void follow().catch(console.warn));
  follow().catch(console.warn);
}

/** Silence is no proof that HTTPS is missing. No event tells that a server has woken, so the page keeps asking it. */
async function goOnOnceAnswered({ to }: QuestionInput, goOn: GoOn): Promise<void> {
  for (let pause = FIRST_PAUSE_MS; !hasLeft(); pause = Math.min(2 * pause, LONGEST_PAUSE_MS)) {
    if ((await isAnswering(new URL(to).origin)) && !hasLeft()) return goOn('https');
    await new Promise((resolve) => setTimeout(resolve, pause));
  }
}

async function show(): Promise<void> {
  const question = await readQuestion();
  if (!question) {
    byId('headline').textContent = t('warningInvalid');
    for (const id of ['ways', 'portal', 'more']) byId(id).hidden = true;
    return;
  }
  const { tabId, failure, from } = question;
  const { fields, address, ...view } = await send('warning', { ...question, isBeside: IS_BESIDE }).catch(() => ({
    ...FALLBACK_VIEW,
    fields: [],
    address: undefined,
  }));
  if (fields.length > 0 || address)
    addEventListener('beforeunload', () => void send('keepSecrets', { tabId, from, fields, address }));
  const goOn: GoOn = (over) => resume(question, over, webUrl(address ?? '')?.href);

  explain(question);
  showFacts(question);
  offerHttp(question, view, goOn);
  byId('help-text').textContent = view.helpText;
  byId('help-text').hidden = !view.helpText;
  byId('form').hidden = !IS_FORM;
  byId('retry').hidden = IS_FORM;
  byId('portal').hidden = IS_SIGN_IN || failure === 'loop' || failure === 'status';
  byId('certificate').hidden = failure !== 'certificate';
  byId('secure-page').hidden = failure !== 'status';
  onClick('back', () => goBack(question));
  onClick('retry', () => goOn('https'));
  byId('certificate').onclick = byId('secure-page').onclick = () => showFailedPage(question);
  byId('sign-in').onclick = () => openBeside(PORTAL_ADDRESS);
  const about = new URLSearchParams({ tab: String(tabId), host: hostOf(new URL(from)), failure });
  byId('help').onclick = () => openBeside(browser.runtime.getURL(`${HELP_PAGE}?${about}`));

  if (view.pagesToSkip > 0) return goBack(question, { skips: view.pagesToSkip });
  if (IS_FORM) return showTyped(fields);
  followOtherTabs(question, goOn);
  if (failure === 'hang') goOnOnceAnswered(question, goOn).catch(console.warn);
}

// The page is not web-accessible and forbids framing; this holds even if both fail.
if (window.top === window) {
  translatePage();
  const address = webUrl(query('go'))?.href;
  if (address) {
    void whenStillHere(() => (history.length > 1 ? history.back() : closeTab())).then(() =>
      startAnew(address, query('foreign') !== ''),
    );
  } else {
    void show().finally(() => {
      document.querySelector('main')!.hidden = false;
      byId('back').focus();
    });
  }
}
