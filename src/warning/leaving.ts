import browser from 'webextension-polyfill';
import type { QuestionInput } from '../contract/commands.js';
import { byId, h } from '../pages/dom.js';
import { send } from '../pages/send.js';
import { IS_BESIDE, IS_FORM, ownTab, query } from './question.js';

/** The ways off the question's page. */

/** Firefox calls a tab complete for a moment while it changes pages. */
const SETTLE_MS = 1000;

let isLeaving = false;
export const hasLeft = (): boolean => isLeaving;
addEventListener('pageshow', () => (isLeaving = false));

/** For a load with no entry in the history. One that this page started itself would get `SameSite=Strict` cookies. */
export function startAnew(url: string, isForeign: boolean): void {
  if (!isForeign) return location.replace(url);
  const frame = h('iframe', { name: url, hidden: true, src: '/start-load.html' });
  frame.sandbox.add('allow-scripts', 'allow-top-navigation', 'allow-downloads');
  document.body.append(frame);
}

/** If the address is a download, this page stays, and has nothing more to say. */
export async function whenStillHere(work: () => unknown): Promise<void> {
  const { id } = await ownTab();
  let timer: ReturnType<typeof setTimeout> | undefined;
  const check = async (): Promise<unknown> => (await ownTab()).status === 'complete' && work();
  const onNews = (tabId: number): void => {
    if (tabId !== id) return;
    clearTimeout(timer);
    timer = setTimeout(check, SETTLE_MS);
  };
  const onError = ({ tabId }: { tabId: number }): void => onNews(tabId);
  browser.tabs.onUpdated.addListener(onNews);
  browser.webNavigation.onErrorOccurred.addListener(onError);
  addEventListener('pagehide', () => {
    clearTimeout(timer);
    browser.tabs.onUpdated.removeListener(onNews);
    browser.webNavigation.onErrorOccurred.removeListener(onError);
  });
}

async function showTab(tabId: number): Promise<void> {
  const { windowId } = await browser.tabs.update(tabId, { active: true });
  await browser.windows.update(windowId!, { focused: true });
}

export async function closeTab(): Promise<void> {
  const tab = await ownTab();
  // The browser forgets a tab's opener once the user has been in another tab. Closing its last tab would close the window.
  const hasCompany = (await browser.tabs.query({ windowId: tab.windowId! })).length > 1;
  if (hasCompany || tab.openerTabId !== undefined || IS_BESIDE) await browser.tabs.remove(tab.id);
  else location.replace('about:blank');
}

/** To the page with the link, past the error page and `skips` pages that redirect. `stepsTaken` have been gone already. */
export async function goBack(question: QuestionInput, { skips = 0, stepsTaken = 0 } = {}): Promise<void> {
  if (IS_BESIDE) return backFromBeside(question);
  const steps = (question.entry ? 2 : 1) + skips;
  const [navigation] = performance.getEntriesByType('navigation') as PerformanceNavigationTiming[];
  const isRestored = navigation?.type === 'back_forward';
  const way = history.length > steps ? await send('goBack', { ...question, isRestored, skips }) : 'no-page';
  if (way === 'by-page') history.go(stepsTaken - steps);
  if (way === 'no-page') await closeTab();
}

/** A form's tab has gone back already. A window that was opened for the failed load holds nothing else. */
async function backFromBeside({ tabId }: QuestionInput): Promise<void> {
  const formTab = Number(query('formTab') || NaN);
  // The user may have closed either.
  if (IS_FORM) await showTab(formTab).catch(console.warn);
  if (formTab !== tabId) await browser.tabs.remove(tabId).catch(console.warn);
  // The browser may have emptied the form, so what was typed stays within reach.
  if (byId('typed-details').hidden) await closeTab();
}

/** Resumes the user's own load. An address with a password must start anew, as no rule or entry may hold that. */
export async function resume(question: QuestionInput, over: 'http' | 'https', withPassword?: string): Promise<void> {
  if (IS_FORM) return goBack(question);
  isLeaving = true;
  const { to, hasEntry } = await send('resume', { ...question, over, isBeside: IS_BESIDE });
  if (IS_BESIDE) return showTab(question.tabId).then(closeTab);
  // A tab that was opened again from the history of closed tabs may have lost the entry.
  const goesBack = hasEntry && history.length > 1 && !withPassword;
  await whenStillHere(() => goBack(question, { stepsTaken: goesBack ? 1 : 0 }));
  if (goesBack) history.back();
  else startAnew(withPassword ?? to, question.isForeign);
}

/** The browser's own error page, or the server's. Upshift leaves that load alone. */
export function showFailedPage({ entry, to, isForeign, tabId }: QuestionInput): void {
  if (IS_FORM) window.open(new URL(to).origin, '_blank', 'noopener');
  else if (IS_BESIDE) void showTab(tabId).then(closeTab);
  else if (entry) history.back();
  else startAnew(to, isForeign);
}
