import browser from 'webextension-polyfill';
import { unique } from '../../core/collections.js';
import { hostIn } from '../../core/navigation/addresses.js';
import type { NetworkError } from '../../core/navigation/failure.js';
import * as loops from '../../core/navigation/loops.js';
import { countUpgrade, type HttpReason, type PageReport, tally } from '../../core/navigation/page-report.js';
import { endingOf, SUBRESOURCE_SILENT_MS } from '../../core/navigation/subresources.js';
import { isLocalHost } from '../../core/policy/local-hosts.js';
import { documentOf, type RequestFacts } from '../browsers/requests.js';
import type { Watches } from '../browsers/watch.js';
import type { TabRunner } from '../tab-runner.js';
import { reportOn } from './read-tab.js';
import type { TabRecords, UpgradedRequest } from './tab-records.js';

/** Follows frames, scripts, images and fetches, and tells their tab what has become of them. */
export class Subresources {
  constructor(
    private readonly records: TabRecords,
    private readonly runner: TabRunner,
    private readonly watches: Watches,
  ) {}

  /** Call it as soon as a page or a subresource is asked for over HTTP, as a new listener takes a moment to reach the browser. */
  listenForEnds(): void {
    this.watches.traffic.prolong();
    this.watches.subresources.prolong();
  }

  /** The request goes on over HTTPS. If it is one round too many of a loop, this gives the start of the addresses to stop. */
  upgraded(
    request: RequestFacts,
    { isOurs, isFromHttpPage }: { isOurs: boolean; isFromHttpPage: boolean },
  ): string | undefined {
    const { requestId, url, timeStamp: time } = request;
    const { upgradedRequests } = this.records.recordOf(this.records.tabOf(request));
    const earlier = upgradedRequests.get(requestId)?.rounds ?? loops.NO_ROUNDS;
    const rounds = loops.addRound(loops.restFrom(earlier, time), url, time);
    const upgrade = { document: documentOf(request), host: hostIn(url), isOurs, rounds };
    upgradedRequests.set(requestId, upgrade);
    const loop = loops.isQuickLoop(rounds) ? rounds : this.frameLoop(request, isFromHttpPage);
    // No event tells how a WebSocket fares.
    if (loop || request.type === 'websocket') this.end(request, loop ? 'failed' : 'worked');
    else setTimeout(() => this.nameIfOpen(request, upgrade).catch(console.warn), SUBRESOURCE_SILENT_MS);
    return loop && loops.loopPrefix(loop);
  }

  answered(request: RequestFacts & { statusCode: number }): void {
    if (request.statusCode >= 400) this.repairFailed(request, 'connection');
    this.end(request, 'worked');
    this.changeRounds(request, (rounds) => loops.restFrom(rounds, request.timeStamp));
  }

  failed(request: RequestFacts, error: NetworkError): void {
    this.repairFailed(request, error.kind);
    const upgrade = this.upgradeOf(request);
    // A user who stops a silent request has not made it work.
    if (upgrade) this.end(request, upgrade.isNamed ? 'failed' : endingOf(upgrade.host, request.url, error));
  }

  userStarted(request: RequestFacts): void {
    this.changeRounds(request, loops.keepLastRound);
  }

  stayedOnHttp(request: RequestFacts, given: HttpReason): void {
    const { requestId, url } = request;
    const host = hostIn(url);
    const withoutRule = isLocalHost(host) ? 'local' : new URL(url).port ? 'custom-port' : 'no-rule';
    const reason = given === 'no-rule' ? withoutRule : given;
    this.end(request, 'neither');
    const { httpRequests } = this.records.recordOf(this.records.tabOf(request));
    if (httpRequests.has(`${requestId} ${host}`)) return;
    httpRequests.set(`${requestId} ${host}`, documentOf(request));
    this.note(request, documentOf(request), ({ plain }) => tally(plain, { host, count: 1, reason }));
  }

  /** The browser has upgraded the request after all, as for HSTS. Says whether it was listed as staying on HTTP. */
  retractHttp(request: RequestFacts): boolean {
    const host = hostIn(request.url);
    const key = `${request.requestId} ${host}`;
    const httpRequests = this.records.find(request.tabId)?.httpRequests;
    const document = httpRequests?.get(key);
    if (document === undefined) return false;
    this.note(request, document, ({ plain }) => tally(plain, { host, count: -1, reason: 'no-rule' }));
    return httpRequests!.delete(key);
  }

  /** Chromium names no tab at the end of a request that has outlived its page, as a beacon does. */
  private ownerOf({ tabId, requestId }: RequestFacts): number {
    const holds = (id: number): boolean => this.records.find(id)?.upgradedRequests.has(requestId) === true;
    return tabId >= 0 ? tabId : (this.records.tabs().find((tab) => holds(tab.tabId))?.tabId ?? tabId);
  }

  private upgradeOf(request: RequestFacts): UpgradedRequest | undefined {
    return this.records.find(this.ownerOf(request))?.upgradedRequests.get(request.requestId);
  }

  /** A frame's script loops with a new request each time. An HTTP page that keeps filling its frame is not looping. */
  private frameLoop(
    { tabId, frameId, requestId, url, timeStamp, type }: RequestFacts,
    isFromHttpPage: boolean,
  ): loops.Rounds | undefined {
    const { frames } = this.records.find(tabId)!;
    const earlier = frames.get(frameId);
    if (type !== 'sub_frame' || earlier?.requestId === requestId) return undefined;
    const rounds = loops.addRound(earlier && !isFromHttpPage ? earlier.rounds : loops.NO_ROUNDS, url, timeStamp);
    frames.set(frameId, { rounds, requestId });
    if (loops.mayBecomeLoop(rounds)) this.watches.clicks.prolong();
    // Stopping a frame that only refreshes itself would empty it, with no way to try again.
    return loops.isQuickLoop(rounds) ? rounds : undefined;
  }

  /** The request may be left open on purpose, or its end may have come before the listener. Only a page that is held up tells. */
  private async nameIfOpen(request: RequestFacts, upgrade: UpgradedRequest): Promise<void> {
    const isOpen = (): boolean => this.upgradeOf(request) === upgrade;
    if (!isOpen() || request.tabId < 0) return;
    const tab = await browser.tabs.get(request.tabId).catch(() => undefined);
    if (!isOpen() || tab?.status !== 'loading') return;
    upgrade.isNamed = true;
    this.name(request, upgrade, 1);
  }

  /** An old page cannot see that a repaired frame or import has failed, or that a blocker is what stopped a repair. */
  private repairFailed(request: RequestFacts, kind: NetworkError['kind']): void {
    const host = hostIn(request.url);
    const document = documentOf(request);
    const { repairHosts } = reportOn(this.records.stateOf(request.tabId), { documents: [document] });
    if (kind === 'cancelled' || !repairHosts?.includes(host)) return;
    if (kind === 'blocked')
      this.note(request, document, (report) => (report.stoppedHosts = unique([...(report.stoppedHosts ?? []), host])));
    else if (request.type === 'stylesheet')
      this.note(
        request,
        document,
        (report) => (report.failedStyleHosts = unique([...(report.failedStyleHosts ?? []), host])),
      );
    if (request.type === 'sub_frame') this.name(request, { document, host }, 1);
  }

  private end(details: RequestFacts, ending: ReturnType<typeof endingOf>): void {
    const request = { ...details, tabId: this.ownerOf(details) };
    const upgrade = this.upgradeOf(request);
    if (!upgrade) return;
    this.records.find(request.tabId)!.upgradedRequests.delete(request.requestId);
    const { document, host, isOurs, isNamed = false } = upgrade;
    if (isNamed !== (ending === 'failed')) this.name(request, upgrade, isNamed ? -1 : 1);
    if (ending !== 'worked' || !isOurs) return;
    this.records.tabOf(request).mode.count(host);
    this.note(request, document, (report) => countUpgrade(report, host));
  }

  private name(request: RequestFacts, { document, host }: { document: string; host: string }, count: 1 | -1): void {
    this.note(request, document, ({ failed }) => tally(failed, { host, count }));
  }

  private changeRounds(
    { tabId, frameId, type, requestId }: RequestFacts,
    change: (rounds: loops.Rounds) => loops.Rounds,
  ): void {
    const frame = type === 'sub_frame' ? this.records.find(tabId)?.frames.get(frameId) : undefined;
    if (frame?.requestId === requestId) frame.rounds = change(frame.rounds);
  }

  private note(request: RequestFacts, document: string, change: (report: PageReport) => unknown): void {
    if (request.tabId >= 0)
      this.runner.dispatch(this.records.tabOf(request), { kind: 'noted', time: Date.now(), document, change });
  }
}
