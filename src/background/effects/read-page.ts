import { addressKey, originIn } from '../../core/navigation/addresses.js';
import type { LeaveReason } from '../../core/policy/decision.js';
import type { TabEffect, TabEvent } from '../../core/tab/events.js';
import { statusOf } from '../repair/in-page.js';
import { readTab } from '../tabs/read-tab.js';
import type { Target } from './target.js';

/** Finds the document and the status of a secure page whose load began as `http:`. */
export async function readArrival(
  { tabId, platform }: Target,
  effect: TabEffect & { kind: 'arrived' },
): Promise<TabEvent> {
  const { address, method, arrival } = effect;
  // The report of the answer may come after that of the page. An error must not be counted, so then the page is asked.
  const status = effect.status ?? (arrival && (await statusOf(tabId)));
  const shown = await readTab(platform, tabId);
  const isStillThere = shown && originIn(addressKey(shown.address)) === originIn(addressKey(address));
  const document = isStillThere ? shown.documents[0] : undefined;
  return { kind: 'page-read', time: Date.now(), address, method, arrival, status, document };
}

export async function readHttpArrival({ tabId, platform }: Target, reason: LeaveReason): Promise<TabEvent | void> {
  const shown = await readTab(platform, tabId);
  if (!shown?.address.startsWith('http:')) return undefined;
  const document = shown.documents[0]!;
  return {
    kind: 'noted',
    time: Date.now(),
    document,
    change: (report) => (report.httpReason = reason),
    isUrgent: true,
  };
}
