import { loopBlockRule } from '../../core/dnr/control/settings-rules.js';
import { hostIn, isWebUrl } from '../../core/navigation/addresses.js';
import type { NetworkError } from '../../core/navigation/events.js';
import type { Decision } from '../../core/policy/decision.js';
import type { Background } from '../background.js';
import { PAGES, PLAIN, requestIn, SECURE } from '../tabs/common-events.js';
import { networkError } from './network-errors.js';
import type { PassingRules } from './passing-rules.js';
import { isFromPlainPage, isInternal, type Request } from './requests.js';

const { webRequest } = chrome;
/** A new listener takes a moment to reach the browser. */
const SUBSCRIBE_MS = 30;

/** Translates Chromium's events for frames, scripts, images and fetches. */
export function listenToParts(background: Background, passing: PassingRules, isPrivate: boolean): void {
  const { store, parts, watches } = background;
  const decide = ({ url, initiator, tabId }: Request): Decision =>
    store.state.policy(isPrivate).decide(url, isWebUrl(initiator) ? hostIn(initiator) : '', tabId);

  // This is the only event for an upgrade that follows a server's redirect, and Chromium sets no limit on those.
  const onRequest = background.whenReady(async (request: Request) => {
    if (decide(request).kind === 'leave') return;
    const isHeard = request.timeStamp > (watches.traffic.since ?? Infinity) + SUBSCRIBE_MS;
    const loop = parts.upgraded(request, { isPrivate, isHeard, isFromPlainPage: isFromPlainPage(request) });
    if (loop) await passing.add(loopBlockRule(loop, request.tabId));
  });
  webRequest.onBeforeRequest.addListener((request) => {
    if (request.type === 'main_frame') return undefined;
    watches.traffic.prolong();
    return void onRequest(request);
  }, PLAIN);

  // A request is reported as sent before HSTS steps in, so only a server's answer shows that it was plain.
  const stayedPlain = (request: Request): void => {
    const decision = decide(request);
    if (request.type !== 'main_frame')
      parts.stayedPlain(request, isPrivate, decision.kind === 'leave' ? decision.reason : 'browser-limit');
  };
  const onPlainAnswer = background.whenReady(
    (request: Request & { statusLine: string }) => isInternal(request) || stayedPlain(request),
  );
  webRequest.onHeadersReceived.addListener((request) => void onPlainAnswer(request), PLAIN);

  const failed = (request: Request, error: NetworkError): unknown =>
    parts.handle(request.requestId, { kind: 'failed', ...requestIn(request), error });
  // To a fetch, an upgrade is a redirect to another origin. That drops `Authorization`, and fails CORS for an exact origin.
  const refused = (detail: string): NetworkError => ({ kind: 'connection', detail });
  const isFetch = ({ type }: Request): boolean => type === 'xmlhttprequest';
  watches.traffic.add(
    webRequest.onResponseStarted,
    background.whenReady((request: Request & { statusCode: number }) =>
      isFetch(request) && request.statusCode === 401 ? failed(request, refused('401')) : parts.answered(request),
    ),
    SECURE,
  );
  const onError = (request: Request & { error: string }): void => {
    const error = request.error === 'net::ERR_FAILED' ? refused(request.error) : networkError(request.error);
    failed(request, error);
    // An answer that the page may not read shows as an error alone.
    if (request.url.startsWith('http:') && error.kind === 'other') stayedPlain(request);
  };
  watches.traffic.add(webRequest.onErrorOccurred, background.whenReady(onError), { urls: PAGES.urls });
}
