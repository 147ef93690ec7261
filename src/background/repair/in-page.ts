import browser from 'webextension-polyfill';
import { FORM_ANSWER_MARK, REPAIR_FROM_START } from '../../contract/repair.js';

/** The few things that the background asks of a page. Each function runs there, so it can use nothing from outside itself. */

async function runIn<Args extends unknown[]>(
  tabId: number,
  world: 'MAIN' | 'ISOLATED',
  func: (...args: Args) => unknown,
  ...args: Args
): Promise<unknown> {
  const injection = { target: { tabId }, world, injectImmediately: true, func: func as () => unknown, args };
  return (await browser.scripting.executeScript(injection).catch(() => undefined))?.[0]?.result;
}

export async function statusOf(tabId: number): Promise<number | undefined> {
  const read = (): unknown =>
    (performance.getEntriesByType('navigation')[0] as PerformanceNavigationTiming).responseStatus;
  const status = await runIn(tabId, 'ISOLATED', read);
  return Number.isInteger(status) ? (status as number) || undefined : undefined;
}

/** False for the answer to a form, and for what is no web page, such as a PDF. */
export async function canBeReloaded(tabId: number): Promise<boolean> {
  const read = (mark: string): boolean => {
    const [navigation] = performance.getEntriesByType('navigation') as PerformanceNavigationTiming[];
    // Only this old call of Chromium's tells how the page was loaded.
    const { chrome: own } = window as { chrome?: { loadTimes?(): { navigationType: string } } };
    const isFormAnswer =
      navigation!.serverTiming.some(({ name }) => name === mark) ||
      /submitted/i.test(own?.loadTimes?.().navigationType ?? '');
    return !isFormAnswer && document.contentType.includes('html');
  };
  return (await runIn(tabId, 'MAIN', read, FORM_ANSWER_MARK)) === true;
}

/** Has the page's next reload repaired from its first byte. */
export async function markForRepair(tabId: number): Promise<void> {
  await runIn(tabId, 'ISOLATED', (key: string) => sessionStorage.setItem(key, 'yes'), REPAIR_FROM_START);
}
