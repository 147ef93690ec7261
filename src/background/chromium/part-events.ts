import { loopBlockRule } from '../../core/dnr/control/settings-rules.js';
import { hostIn, isWebUrl } from '../../core/navigation/addresses.js';
import type { NetworkError } from '../../core/navigation/events.js';
import type { Decision, RuleSource } from '../../core/policy/decision.js';
import type { Background } from '../background.js';
import { PLAIN, requestIn, SECURE } from '../tabs/common-events.js';
import { networkError } from './network-errors.js';
import type { PassingRules } from './passing-rules.js';
import { isFromPlainPage, isInternal, type Request } from './requests.js';

const { webRequest } = chrome;
/** A new listener takes a moment to reach the browser. */
const SUBSCRIBE_MS = 30;

/** Chromium has a rule for every host of the site list and for the level "Strict". It may lack one for a ruleset. */
const isInDoubt = ({ kind }: RuleSource): boolean => kind !== 'sites' && kind !== 'https-only';

/**
 * Translates Chromium's events for frames, scripts, images and fetches. Each event slows the page, so a request that
 * stays plain gives only one, at its start. It is listed as plain at once, and a later event may take that back.
 */
export function listenToParts(background: Background, passing: PassingRules, isPrivate: boolean): void {
  const { store, parts, watches } = background;
  const decide = ({ url, initiator, tabId }: Request): Decision =>
    store.state.policy(isPrivate).decide(url, isWebUrl(initiator) ? hostIn(initiator) : '', tabId);
  const stayedPlain = (request: Request, decision = decide(request)): void =>
    parts.stayedPlain(request, isPrivate, decision.kind === 'leave' ? decision.reason : 'browser-limit');

  // This is the only event for an upgrade that follows a server's redirect, and Chromium sets no limit on those.
  const onRequest = background.whenReady(async (request: Request) => {
    const decision = decide(request);
    // A Bloom list works through the hook, which serves only page loads.
    const needsHook = decision.kind !== 'leave' && decision.source.kind === 'list' && !store.state.settings.httpsOnly;
    if (decision.kind === 'leave' || needsHook) return stayedPlain(request, decision);
    const loop = parts.upgraded(request, {
      isPrivate,
      isHeard: request.timeStamp > (watches.parts.since ?? Infinity) + SUBSCRIBE_MS,
      isInDoubt: isInDoubt(decision.source),
      isFromPlainPage: isFromPlainPage(request),
    });
    if (loop) await passing.add(loopBlockRule(loop, request.tabId));
  });
  webRequest.onBeforeRequest.addListener((request) => {
    if (request.type === 'main_frame') return undefined;
    parts.listenForEnds();
    return void onRequest(request);
  }, PLAIN);

  const onRedirect = (request: Request & { statusLine: string }): void => {
    if (request.type === 'main_frame') return;
    if (!isInternal(request)) return stayedPlain(request);
    parts.retractPlain(request);
    parts.handle(request.requestId, { kind: 'confirmed', time: request.timeStamp });
  };
  webRequest.onBeforeRedirect.addListener(background.whenReady(onRedirect), PLAIN);

  const failed = (request: Request, error: NetworkError): unknown =>
    parts.handle(request.requestId, { kind: 'failed', ...requestIn(request), error });
  // To a fetch, an upgrade is a redirect to another origin. That drops `Authorization`, and fails CORS for an exact origin.
  const refused = (detail: string): NetworkError => ({ kind: 'connection', detail });
  const isFetch = ({ type }: Request): boolean => type === 'xmlhttprequest';
  watches.parts.add(
    webRequest.onResponseStarted,
    background.whenReady((request: Request & { statusCode: number }) =>
      isFetch(request) && request.statusCode === 401 ? failed(request, refused('401')) : parts.answered(request),
    ),
    SECURE,
  );
  const onSecureError = (request: Request & { error: string }): unknown =>
    failed(request, request.error === 'net::ERR_FAILED' ? refused(request.error) : networkError(request.error));
  watches.parts.add(webRequest.onErrorOccurred, background.whenReady(onSecureError), SECURE);

  const onPlainError = (request: Request & { error: string }): void => {
    const error = networkError(request.error);
    failed(request, error);
    if (error.kind === 'blocked') parts.retractPlain(request);
  };
  webRequest.onErrorOccurred.addListener(background.whenReady(onPlainError), PLAIN);
}
