import { addressKey, originIn } from '../../core/navigation/addresses.js';
import type { TabEffect, TabEvent } from '../../core/tab/events.js';
import { statusOf } from '../repair/in-page.js';
import { readTab } from '../tabs/read-tab.js';
import { pause } from '../timing.js';
import type { Target } from './target.js';

/** Firefox tells of a page before the tab has its address. On a busy computer, that has taken a tenth of a second. */
const ADDRESS_LAG_MS = 2000;
const READ_AGAIN_MS = 50;

/** The document that has just come from this address. Undefined if the tab has moved on. */
async function documentFrom({ tabId, platform }: Target, address: string): Promise<string | undefined> {
  for (let waited = 0; waited <= ADDRESS_LAG_MS; waited += READ_AGAIN_MS) {
    const shown = await readTab(platform, tabId);
    if (shown && originIn(addressKey(shown.address)) === originIn(addressKey(address))) return shown.documents[0];
    if (shown?.tab.status !== 'loading') break;
    await pause(READ_AGAIN_MS);
  }
  return undefined;
}

/** Finds the document and the status of a secure page whose load began as `http:`. */
export async function readArrival(target: Target, effect: TabEffect & { kind: 'arrived' }): Promise<TabEvent> {
  const { address, method, arrival } = effect;
  // The report of the answer may come after that of the page. An error must not be counted, so then the page is asked.
  const status = effect.status ?? (arrival && (await statusOf(target.tabId)));
  const document = await documentFrom(target, address);
  return { kind: 'page-read', time: Date.now(), address, method, arrival, status, document };
}

export async function readHttpArrival(
  target: Target,
  { address, reason }: TabEffect & { kind: 'arrived-on-http' },
): Promise<TabEvent | void> {
  const document = await documentFrom(target, address);
  if (document === undefined) return undefined;
  return {
    kind: 'noted',
    time: Date.now(),
    document,
    change: (report) => (report.httpReason = reason),
    isUrgent: true,
  };
}
