import { loopBlockRule } from '../../../core/dnr/control/load-rules.js';
import { hostIn, isWebUrl } from '../../../core/navigation/addresses.js';
import type { NetworkError } from '../../../core/navigation/failure.js';
import type { Decision } from '../../../core/policy/decision.js';
import type { Background } from '../../background.js';
import { PLAIN, SECURE } from '../common-events.js';
import { isFromPlainPage, type RequestFacts } from '../requests.js';
import { networkError } from './network-errors.js';
import type { TemporaryRules } from './temporary-rules.js';
import { isInternal } from './requests.js';

const { webRequest } = chrome;

/** Translates Chromium's events for frames, scripts, images and fetches. Each event slows the page, so a plain one gives only one. */
export function listenToSubresources(background: Background, passing: TemporaryRules, isPrivate: boolean): void {
  const { store, parts, watches } = background;
  const decide = ({ url, initiator, tabId }: RequestFacts): Decision =>
    store.state.policy(isPrivate).decide(url, isWebUrl(initiator) ? hostIn(initiator) : '', tabId);
  /** The watch begins at once, as an answer may come before the rules are read. */
  const forParts = <T extends RequestFacts>(handle: (request: T) => unknown): ((request: T) => undefined) => {
    const whenReady = background.whenReady(handle);
    return (request) => {
      if (request.type === 'main_frame') return undefined;
      if (request.url.startsWith('http:')) parts.listenForEnds();
      return void whenReady(request);
    };
  };

  const onSent = (request: RequestFacts): void => {
    const decision = decide(request);
    parts.stayedPlain(request, isPrivate, decision.kind === 'leave' ? decision.reason : 'browser-limit');
  };
  webRequest.onSendHeaders.addListener(forParts(onSent), PLAIN);

  const upgraded = async (request: RequestFacts): Promise<void> => {
    const loop = parts.upgraded(request, { isPrivate, isOurs: true, isFromPlainPage: isFromPlainPage(request) });
    if (loop) await passing.add([loopBlockRule(loop, request.tabId)]);
  };
  const onRedirect = (request: RequestFacts & { statusLine: string; redirectUrl: string }): unknown => {
    const { redirectUrl } = request;
    // HSTS acts only once the request is on its way, so it has been listed as plain.
    if (isInternal(request))
      return parts.retractPlain(request) || (redirectUrl.startsWith('https:') && upgraded(request));
    // Chromium reports no upgrade that follows a server's redirect, and sets no limit on those. If it lacks the rule, `onSent` tells.
    const next = { ...request, url: redirectUrl };
    const decision = redirectUrl.startsWith('http:') && decide(next);
    return decision && decision.kind !== 'leave' && upgraded(next);
  };
  webRequest.onBeforeRedirect.addListener(forParts(onRedirect), PLAIN);
  watches.parts.add(webRequest.onBeforeRedirect, forParts(onRedirect), SECURE);

  // To a fetch, an upgrade is a redirect to another origin. That drops `Authorization`, and fails CORS for an exact origin.
  const refused: NetworkError = { kind: 'connection', detail: '' };
  const onResponse = (request: RequestFacts & { statusCode: number }): void =>
    request.type === 'xmlhttprequest' && request.statusCode === 401
      ? parts.failed(request, refused)
      : parts.answered(request);
  watches.parts.add(webRequest.onResponseStarted, forParts(onResponse), SECURE);

  const onError = (request: RequestFacts & { error: string }): void => {
    const error = networkError(request.error);
    parts.failed(request, request.error === 'net::ERR_FAILED' ? refused : error);
  };
  watches.parts.add(webRequest.onErrorOccurred, forParts(onError), { urls: [...SECURE.urls, ...PLAIN.urls] });
}
