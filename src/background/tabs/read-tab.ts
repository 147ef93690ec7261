import browser from 'webextension-polyfill';
import { WARNING_PAGE } from '../../contract/pages.js';
import { addressKey, withoutViewSource } from '../../core/navigation/addresses.js';
import type { Asked } from '../../core/navigation/events.js';
import { mergeReports, type PageReport } from '../../core/navigation/page-report.js';
import { type Verdict, verdictOf } from '../../core/navigation/verdict.js';
import type { TabState } from '../../core/tab/state.js';
import type { Frame, Platform } from '../browsers/platform.js';

/** A tab as it is now. */
export interface Shown {
  tab: browser.Tabs.Tab;
  /** The frame knows what was loaded, where the tab may show an address that the browser only tried. */
  address: string;
  isErrorPage: boolean;
  /** The keys of the page's report, and then of its frames'. */
  documents: string[];
}

/** Nothing tells the background of every new page, as that would wake it for each. So it asks. Undefined if the tab is gone. */
export async function readTab(platform: Platform, tabId: number): Promise<Shown | undefined> {
  const tab = await browser.tabs.get(tabId).catch(() => undefined);
  if (!tab) return undefined;
  const frames: Frame[] = (await browser.webNavigation.getAllFrames({ tabId }).catch(() => null)) ?? [];
  const top = frames.find(({ frameId }) => frameId === 0);
  const address = withoutViewSource(top?.url ?? tab.url ?? '');
  const inner = frames.filter(
    ({ frameId, documentLifecycle = 'active' }) => frameId !== 0 && documentLifecycle === 'active',
  );
  const documents = [top?.documentId, addressKey(address), ...inner.map(({ documentId }) => documentId)];
  const isErrorPage = platform.isErrorPage(tab, top);
  return { tab, address, isErrorPage, documents: documents.filter((key) => key !== undefined) };
}

export function reportOn({ reports }: TabState, { documents }: Pick<Shown, 'documents'>): PageReport {
  return mergeReports(documents.flatMap((key) => reports.find(({ document }) => document === key)?.report ?? []));
}

/** What the tab's question is about, if it shows one. A browser may hide the address of our own pages. */
export function questionIn({ navigation: { phase } }: TabState, { address }: Shown): Asked | undefined {
  const showsQuestion = address === '' || address.startsWith(browser.runtime.getURL(WARNING_PAGE));
  return phase.name === 'asked' && showsQuestion ? phase.question : undefined;
}

export function verdictOn(state: TabState, shown: Shown): Verdict {
  return verdictOf({ ...shown, isQuestion: questionIn(state, shown) !== undefined }, reportOn(state, shown));
}
