import browser from 'webextension-polyfill';
import type { QuestionInput } from '../contract/commands.js';
import type { WarningQuery } from '../contract/pages.js';
import { FAILURES } from '../core/navigation/failure.js';

/** The page's address holds all that the question is about, so it still works after a restart of the browser. */
export const query = (name: keyof WarningQuery): string => new URLSearchParams(location.search).get(name) ?? '';

/** Loading a form's address would send a GET in its place. */
export const IS_FORM = !['', 'GET'].includes(query('method'));
/** Whether the load that failed is in another tab. */
export const IS_BESIDE = query('failedTab') !== '';

export function webUrl(text: string): URL | undefined {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  return url?.protocol === 'http:' || url?.protocol === 'https:' ? url : undefined;
}

export async function ownTab(): Promise<browser.Tabs.Tab & { id: number }> {
  const tab = (await browser.tabs.getCurrent())!;
  return { ...tab, id: tab.id! };
}

/** Undefined if the address describes no failed page. */
export async function readQuestion(): Promise<QuestionInput | undefined> {
  const [from, to] = [webUrl(query('from')), webUrl(query('to'))];
  const failure = FAILURES.find((known) => known === query('failure'));
  if (from?.protocol !== 'http:' || !to || !failure) return undefined;
  return {
    ...{ from: from.href, to: to.href, failure, method: query('method') || 'GET' },
    tabId: Number(query('failedTab') || (await ownTab()).id),
    entry: webUrl(query('entry'))?.href,
    isForeign: query('foreign') !== '',
  };
}
