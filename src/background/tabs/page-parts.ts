import browser from 'webextension-polyfill';
import { hostIn } from '../../core/navigation/addresses.js';
import {
  addRound,
  isLoop,
  keepLastRound,
  loopPrefix,
  mayBecomeLoop,
  NO_ROUNDS,
  restFrom,
  type Rounds,
} from '../../core/navigation/loops.js';
import { countUpgrade, type PageReport, type PlainReason, tally } from '../../core/navigation/page-report.js';
import { type Part, type PartEvent, stepPart } from '../../core/navigation/parts.js';
import { isLocalHost } from '../../core/policy/exemptions.js';
import type { Stats } from '../storage/statistics.js';
import { batched } from '../timing.js';
import { documentOf, type RequestFacts, type TabIdentity } from './requests.js';
import type { TabRecords } from './tab-records.js';
import type { Toolbar } from './toolbar.js';
import type { Watches } from './watch.js';

/** Where a request is noted. */
interface Place extends TabIdentity {
  document: string;
}

/** A map that forgets its oldest entries. */
class Recent<Value> extends Map<string, Value> {
  override set(key: string, value: Value): this {
    super.set(key, value);
    if (this.size > 2000) this.delete(this.keys().next().value!);
    return this;
  }
}

const frameOf = ({ tabId, frameId }: RequestFacts): string => `${tabId} ${frameId}`;

/** Runs the state machine of `core/navigation/parts.ts` for each upgraded frame, script or image, and notes the plain ones. */
export class PageParts {
  private readonly upgradedParts = new Recent<{ part: Part; place: Place }>();
  private readonly plainParts = new Recent<Place>();
  private readonly frameRounds = new Recent<{ rounds: Rounds; requestId: string }>();
  private readonly tickSoon = batched(2000, () => this.tick());

  constructor(private readonly needs: { stats: Stats; tabs: TabRecords; toolbar: Toolbar; watches: Watches }) {}

  /** Call it as soon as a plain page or part is asked for, as a new listener takes a moment to reach the browser. */
  listenForEnds(): void {
    this.needs.watches.traffic.prolong();
    this.needs.watches.parts.prolong();
  }

  /** If the request is one round too many of a loop, it gives the start of the addresses to stop. */
  upgraded(
    request: RequestFacts,
    facts: { isPrivate: boolean; isHeard: boolean; isInDoubt: boolean; isFromPlainPage: boolean },
  ): string | undefined {
    const { requestId, url, timeStamp: time } = request;
    const place = { tabId: request.tabId, isPrivate: facts.isPrivate, document: documentOf(request) };
    const { isHeard, isInDoubt } = facts;
    const prefix = this.handle(requestId, { kind: 'upgraded', time, from: url, isHeard, isInDoubt }, place);
    this.tickSoon();
    if (prefix !== undefined || request.type !== 'sub_frame') return prefix;

    // A frame's script loops with a new request each time. A plain page that keeps filling its frame is not looping.
    const earlier = this.frameRounds.get(frameOf(request));
    if (earlier?.requestId === requestId) return undefined;
    const rounds = addRound(earlier && !facts.isFromPlainPage ? earlier.rounds : NO_ROUNDS, url, time);
    this.frameRounds.set(frameOf(request), { rounds, requestId });
    if (mayBecomeLoop(rounds)) this.needs.watches.clicks.prolong();
    // Stopping a frame that only refreshes itself would empty it, with no way to try again.
    if (!isLoop(rounds, true)) return undefined;
    this.handle(requestId, { kind: 'failed', time, address: url, error: { kind: 'loop', detail: '' } });
    return loopPrefix(rounds);
  }

  /** Gives the start of the addresses to stop, if it ends a loop. */
  handle(requestId: string, event: PartEvent, first?: Place): string | undefined {
    const known = this.upgradedParts.get(requestId);
    const place = known?.place ?? first;
    if (!place) return undefined;
    const { part, effects } = stepPart(known?.part, event);
    if (part) this.upgradedParts.set(requestId, { part, place });
    else this.upgradedParts.delete(requestId);

    for (const effect of effects) {
      if (effect.kind === 'stop-loop') return effect.prefix;
      const { kind, host } = effect;
      if (kind === 'count' && !place.isPrivate) this.needs.stats.count(host).catch(console.error);
      this.note(place, (report) => {
        if (kind === 'count') countUpgrade(report, host);
        else if (kind === 'note-plain') tally(report.plain, { host, count: 1, reason: 'browser-limit' });
        else tally(report.failed, { host, count: kind === 'note-failure' ? 1 : -1 });
      });
    }
    return undefined;
  }

  answered(request: RequestFacts): void {
    this.handle(request.requestId, { kind: 'answered', time: request.timeStamp });
    this.changeRounds(request, (rounds) => restFrom(rounds, request.timeStamp));
  }

  userStarted(request: RequestFacts): void {
    this.changeRounds(request, keepLastRound);
  }

  stayedPlain(request: RequestFacts, isPrivate: boolean, given: PlainReason): void {
    const { requestId, tabId, url } = request;
    const [host, place] = [hostIn(url), { tabId, isPrivate, document: documentOf(request) }];
    const reason =
      given !== 'no-rule' ? given : isLocalHost(host) ? 'local' : new URL(url).port ? 'custom-port' : given;
    this.handle(requestId, { kind: 'stayed-plain', time: request.timeStamp });
    if (this.plainParts.has(`${requestId} ${host}`)) return;
    this.plainParts.set(`${requestId} ${host}`, place);
    this.note(place, ({ plain }) => tally(plain, { host, count: 1, reason }));
  }

  /** The request has not left as plain HTTP after all: the browser has upgraded it, as for HSTS, or blocked it. */
  retractPlain({ requestId, url }: RequestFacts): void {
    const host = hostIn(url);
    const place = this.plainParts.get(`${requestId} ${host}`);
    this.plainParts.delete(`${requestId} ${host}`);
    if (place) this.note(place, ({ plain }) => tally(plain, { host, count: -1, reason: 'no-rule' }));
  }

  private changeRounds(request: RequestFacts, change: (rounds: Rounds) => Rounds): void {
    const frame = request.type === 'sub_frame' ? this.frameRounds.get(frameOf(request)) : undefined;
    if (frame?.requestId === request.requestId) frame.rounds = change(frame.rounds);
  }

  private note(place: Place, change: (report: PageReport) => void): void {
    if (place.tabId < 0) return;
    this.needs.tabs.note(place, place.document, change);
    this.needs.toolbar.refreshLater(place.tabId);
  }

  private async tick(): Promise<void> {
    if (this.upgradedParts.size === 0) return;
    const open = await browser.tabs.query({});
    for (const [requestId, { place }] of [...this.upgradedParts]) {
      const tab = open.find(({ id }) => id === place.tabId);
      if (!tab && place.tabId >= 0) this.upgradedParts.delete(requestId);
      else this.handle(requestId, { kind: 'tick', time: Date.now(), isPageLoading: tab?.status === 'loading' });
    }
    // Its end must be heard, however long that takes.
    if ([...this.upgradedParts.values()].some(({ part }) => part.phase !== 'unheard')) this.listenForEnds();
    if (this.needs.watches.parts.since === undefined) this.upgradedParts.clear();
    this.tickSoon();
  }
}
