import browser from 'webextension-polyfill';
import { addressKey, isSameSite, originIn, secured } from '../../core/navigation/addresses.js';
import { isErrorStatus, isSiteUnserved } from '../../core/navigation/status.js';
import type { HttpAnswer } from '../../core/policy/consent.js';
import type { TabEvent } from '../../core/tab/events.js';
import { endOfFrontPage, frontPageOf, isAnswering } from '../../network/own-requests.js';
import { readTab } from '../tabs/read-tab.js';
import type { Target } from './target.js';

/** The effects that make a request of Upshift's own. Each takes the way of its tab, or is not made. */

async function fetchFor<T>(
  { tabId, platform, record }: Target,
  address: string,
  request: (origin: string) => Promise<T>,
): Promise<T | 'unasked'> {
  const origin = originIn(secured(addressKey(address)));
  return platform.fetchAsTab(await browser.tabs.get(tabId), record.route, origin, request);
}

export async function checkConnection(target: Target, origin: string): Promise<TabEvent | void> {
  const answer = await fetchFor(target, origin, isAnswering);
  if (answer)
    return { kind: 'checked', time: Date.now(), origin, connection: answer === true ? 'works' : 'uncheckable' };
}

export async function checkConsent(target: Target, answer: HttpAnswer): Promise<void> {
  const { tabId, mode } = target;
  if (!(await mode.checks.httpAnswered(tabId, answer))) return;
  const end = await fetchFor(target, answer.address, endOfFrontPage);
  if (end?.startsWith('https:') && isSameSite(end, answer.address)) await mode.checks.httpsWorks(tabId, answer.address);
}

/** It is a failure if an unknown host's HTTPS gives errors for its front page too. Otherwise the page is really gone. */
export async function checkStatus(
  target: Target,
  address: string,
  status: number | undefined,
): Promise<TabEvent | void> {
  const { tabId, platform, record, mode } = target;
  const { revision, navigation } = record.state;
  const shown = await readTab(platform, tabId);
  if (!shown || (status !== undefined && !isErrorStatus(status))) return undefined;
  const document = shown.documents[0]!;
  const load = 'load' in navigation.phase ? navigation.phase.load : undefined;
  // A listed twin says nothing of the host that was asked for.
  const isUnknown = load?.method === 'GET' && (await mode.consent.isUnknown({ ...load.upgrade, nextTries: [] }));
  if (!isUnknown || !isSiteUnserved(await fetchFor(target, address, frontPageOf), address, status))
    return {
      kind: 'noted',
      time: Date.now(),
      document,
      change: (report) => (report.errorStatus = status),
      isUrgent: true,
    };

  // A tab that is on its way to another page must not be called back.
  const now = await readTab(platform, tabId);
  if (now?.documents[0] !== document || (now.tab as { pendingUrl?: string }).pendingUrl) return undefined;
  return { kind: 'unserved', time: Date.now(), revision, address, detail: `HTTP ${status ?? ''}`.trim() };
}

/** For an error page whose cause was missed. If the server gives its front page, the cause was the page's own status. */
export async function explainError(
  target: Target,
  address: string,
  status: number | undefined,
): Promise<TabEvent | void> {
  const { revision } = target.record.state;
  const front = await fetchFor(target, address, frontPageOf);
  // A redirect, which has the status 0, may be a round of a loop.
  if (front === 'unasked' || !front?.status)
    return { kind: 'failed', time: Date.now(), revision, address, error: { kind: 'other', detail: '' } };
  return target.record.state.revision === revision ? checkStatus(target, address, status) : undefined;
}
