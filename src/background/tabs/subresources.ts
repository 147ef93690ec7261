import browser from 'webextension-polyfill';
import { unique } from '../../core/collections.js';
import { hostIn } from '../../core/navigation/addresses.js';
import type { NetworkError } from '../../core/navigation/failure.js';
import * as loops from '../../core/navigation/loops.js';
import { countUpgrade, type PageReport, type HttpReason, tally } from '../../core/navigation/page-report.js';
import { endingOf, SUBRESOURCE_SILENT_MS } from '../../core/navigation/subresources.js';
import { isLocalHost } from '../../core/policy/local-hosts.js';
import type { Stats } from '../storage/statistics.js';
import { documentOf, type RequestFacts, type TabIdentity } from '../browsers/requests.js';
import type { TabRecords } from './tab-records.js';
import type { Toolbar } from './toolbar.js';
import type { Watches } from '../browsers/watch.js';

/** Where a request is noted. */
interface Place extends TabIdentity {
  document: string;
}

/** A request that has been upgraded and has not ended. It is counted when it works, and its host is named when it fails. */
interface Part {
  place: Place;
  /** The host that was asked for. */
  host: string;
  /** False if the browser upgraded it. */
  isOurs: boolean;
  rounds: loops.Rounds;
  isNamed?: boolean;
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
const placeOf = (request: RequestFacts, isPrivate: boolean): Place => ({
  tabId: request.tabId,
  isPrivate,
  document: documentOf(request),
});

/** Notes in each page's report what became of its frames, scripts, images and fetches. */
export class Subresources {
  private readonly upgradedParts = new Recent<Part>();
  private readonly plainParts = new Recent<Place>();
  private readonly frameRounds = new Recent<{ rounds: loops.Rounds; requestId: string }>();

  constructor(
    private readonly needs: {
      stats: Stats;
      tabs: TabRecords;
      toolbar: Toolbar;
      watches: Watches;
    },
  ) {}

  /** Call it as soon as a plain page or part is asked for, as a new listener takes a moment to reach the browser. */
  listenForEnds(): void {
    this.needs.watches.traffic.prolong();
    this.needs.watches.parts.prolong();
  }

  /** The request goes on over HTTPS. If it is one round too many of a loop, this gives the start of the addresses to stop. */
  upgraded(
    request: RequestFacts,
    facts: { isPrivate: boolean; isOurs: boolean; isFromPlainPage: boolean },
  ): string | undefined {
    const { requestId, url, timeStamp: time } = request;
    const earlier = this.upgradedParts.get(requestId)?.rounds ?? loops.NO_ROUNDS;
    const rounds = loops.addRound(loops.restFrom(earlier, time), url, time);
    const part = { place: placeOf(request, facts.isPrivate), host: hostIn(url), isOurs: facts.isOurs, rounds };
    this.upgradedParts.set(requestId, part);
    const loop = loops.isQuickLoop(rounds) ? rounds : this.frameLoop(request, facts.isFromPlainPage);
    // No event tells how a WebSocket fares.
    if (loop || request.type === 'websocket') this.end(requestId, loop ? 'failed' : 'worked');
    else setTimeout(() => this.nameIfOpen(requestId, part).catch(console.warn), SUBRESOURCE_SILENT_MS);
    return loop && loops.loopPrefix(loop);
  }

  answered(request: RequestFacts & { statusCode: number }): void {
    if (request.statusCode >= 400) this.repairFailed(request, 'connection');
    this.end(request.requestId, 'worked');
    this.changeRounds(request, (rounds) => loops.restFrom(rounds, request.timeStamp));
  }

  failed(request: RequestFacts, error: NetworkError): void {
    const { requestId, url } = request;
    this.repairFailed(request, error.kind);
    const part = this.upgradedParts.get(requestId);
    // A user who stops a silent request has not made it work.
    if (part) this.end(requestId, part.isNamed ? 'failed' : endingOf(part.host, url, error));
  }

  userStarted(request: RequestFacts): void {
    this.changeRounds(request, loops.keepLastRound);
  }

  stayedPlain(request: RequestFacts, isPrivate: boolean, given: HttpReason): void {
    const { requestId, url } = request;
    const [host, place] = [hostIn(url), placeOf(request, isPrivate)];
    const reason =
      given !== 'no-rule' ? given : isLocalHost(host) ? 'local' : new URL(url).port ? 'custom-port' : given;
    this.end(requestId, 'neither');
    if (this.plainParts.has(`${requestId} ${host}`)) return;
    this.plainParts.set(`${requestId} ${host}`, place);
    this.note(place, ({ plain }) => tally(plain, { host, count: 1, reason }));
  }

  /** The browser has upgraded the request after all, as for HSTS. Says whether it was listed as plain. */
  retractPlain({ requestId, url }: RequestFacts): boolean {
    const host = hostIn(url);
    const place = this.plainParts.get(`${requestId} ${host}`);
    if (place) this.note(place, ({ plain }) => tally(plain, { host, count: -1, reason: 'no-rule' }));
    return this.plainParts.delete(`${requestId} ${host}`);
  }

  /** A frame's script loops with a new request each time. A plain page that keeps filling its frame is not looping. */
  private frameLoop(request: RequestFacts, isFromPlainPage: boolean): loops.Rounds | undefined {
    const { requestId, url, timeStamp, type } = request;
    const earlier = this.frameRounds.get(frameOf(request));
    if (type !== 'sub_frame' || earlier?.requestId === requestId) return undefined;
    const rounds = loops.addRound(earlier && !isFromPlainPage ? earlier.rounds : loops.NO_ROUNDS, url, timeStamp);
    this.frameRounds.set(frameOf(request), { rounds, requestId });
    if (loops.mayBecomeLoop(rounds)) this.needs.watches.clicks.prolong();
    // Stopping a frame that only refreshes itself would empty it, with no way to try again.
    return loops.isQuickLoop(rounds) ? rounds : undefined;
  }

  /** The request may be left open on purpose, or its end may have come before the listener. Only a page that is held up tells. */
  private async nameIfOpen(requestId: string, part: Part): Promise<void> {
    const isOpen = (): boolean => this.upgradedParts.get(requestId) === part;
    const tab =
      isOpen() && part.place.tabId >= 0 ? await browser.tabs.get(part.place.tabId).catch(() => undefined) : undefined;
    if (!isOpen() || tab?.status !== 'loading') return;
    part.isNamed = true;
    this.name(part.place, part.host, 1);
  }

  /** An old page cannot see that a repaired frame has failed, or that a blocker is what stopped a repair. */
  private repairFailed(request: RequestFacts, kind: NetworkError['kind']): void {
    const { tabId, url, type } = request;
    const [host, document] = [hostIn(url), documentOf(request)];
    if (kind === 'cancelled' || !this.needs.tabs.reportIn(tabId, [document]).repairHosts?.includes(host)) return;
    if (kind === 'blocked')
      this.note(
        { tabId, document },
        (report) => (report.stoppedHosts = unique([...(report.stoppedHosts ?? []), host])),
      );
    if (type === 'sub_frame') this.name({ tabId, document }, host, 1);
  }

  private end(requestId: string, ending: ReturnType<typeof endingOf>): void {
    const part = this.upgradedParts.get(requestId);
    if (!part) return;
    this.upgradedParts.delete(requestId);
    const { place, host, isOurs, isNamed = false } = part;
    if (isNamed !== (ending === 'failed')) this.name(place, host, isNamed ? -1 : 1);
    if (ending !== 'worked' || !isOurs) return;
    if (!place.isPrivate) this.needs.stats.count(host).catch(console.error);
    this.note(place, (report) => countUpgrade(report, host));
  }

  private name(place: Place, host: string, count: 1 | -1): void {
    this.note(place, ({ failed }) => tally(failed, { host, count }));
  }

  private changeRounds(request: RequestFacts, change: (rounds: loops.Rounds) => loops.Rounds): void {
    const frame = request.type === 'sub_frame' ? this.frameRounds.get(frameOf(request)) : undefined;
    if (frame?.requestId === request.requestId) frame.rounds = change(frame.rounds);
  }

  private note(place: Place, change: (report: PageReport) => void): void {
    if (place.tabId < 0) return;
    this.needs.tabs.note(place, place.document, change);
    this.needs.toolbar.refreshLater(place.tabId);
  }
}
