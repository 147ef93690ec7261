import { loopBlockRule } from '../../../core/dnr/control/load-rules.js';
import { hostIn, isWebUrl } from '../../../core/navigation/addresses.js';
import type { NetworkError } from '../../../core/navigation/failure.js';
import type { Decision } from '../../../core/policy/decision.js';
import { HTTP, HTTPS, type TabListening } from '../common-events.js';
import { isFromHttpPage, type RequestFacts } from '../requests.js';
import { networkError } from './network-errors.js';
import type { TemporaryRules } from './temporary-rules.js';
import { isInternal } from './requests.js';

/** Translates Chromium's events for frames, scripts, images and fetches. Each event slows the page, so a plain one gives only one. */
export function listenToSubresources(
  { records, subresources, watches, readiness }: TabListening,
  temporary: TemporaryRules,
): void {
  const { webRequest } = chrome;
  const decide = ({ url, initiator, tabId }: RequestFacts): Decision =>
    records
      .tabOf({ tabId })
      .mode.policy()
      .decide(url, isWebUrl(initiator) ? hostIn(initiator) : '', tabId);
  /** The watch begins at once, as an answer may come before the rules are read. */
  const forSubresources = <T extends RequestFacts>(handle: (request: T) => unknown): ((request: T) => undefined) => {
    const whenReady = readiness.defer(handle);
    return (request) => {
      if (request.type === 'main_frame') return undefined;
      if (request.url.startsWith('http:')) subresources.listenForEnds();
      return void whenReady(request);
    };
  };

  const onSent = (request: RequestFacts): void => {
    const decision = decide(request);
    subresources.stayedOnHttp(request, decision.kind === 'leave' ? decision.reason : 'browser-limit');
  };
  webRequest.onSendHeaders.addListener(forSubresources(onSent), HTTP);

  const upgraded = async (request: RequestFacts): Promise<void> => {
    const loop = subresources.upgraded(request, { isOurs: true, isFromHttpPage: isFromHttpPage(request) });
    if (loop) await temporary.add([loopBlockRule(loop, request.tabId)]).installed;
  };
  const onRedirect = (request: RequestFacts & { statusLine: string; redirectUrl: string }): unknown => {
    const { redirectUrl } = request;
    // HSTS acts only once the request is on its way, so it has been listed as plain.
    if (isInternal(request))
      return subresources.retractHttp(request) || (redirectUrl.startsWith('https:') && upgraded(request));
    // Chromium reports no upgrade that follows a server's redirect, and sets no limit on those. If it lacks the rule, `onSent` tells.
    const next = { ...request, url: redirectUrl };
    const decision = redirectUrl.startsWith('http:') && decide(next);
    return decision && decision.kind !== 'leave' && upgraded(next);
  };
  webRequest.onBeforeRedirect.addListener(forSubresources(onRedirect), HTTP);
  watches.subresources.add(webRequest.onBeforeRedirect, forSubresources(onRedirect), HTTPS);

  // To a fetch, an upgrade is a redirect to another origin. That drops `Authorization`, and fails CORS for an exact origin.
  const refused: NetworkError = { kind: 'connection', detail: '' };
  const onResponse = (request: RequestFacts & { statusCode: number }): void =>
    request.type === 'xmlhttprequest' && request.statusCode === 401
      ? subresources.failed(request, refused)
      : subresources.answered(request);
  watches.subresources.add(webRequest.onResponseStarted, forSubresources(onResponse), HTTPS);

  const onError = (request: RequestFacts & { error: string }): void => {
    const error = networkError(request.error);
    subresources.failed(request, request.error === 'net::ERR_FAILED' ? refused : error);
  };
  watches.subresources.add(webRequest.onErrorOccurred, forSubresources(onError), {
    urls: [...HTTPS.urls, ...HTTP.urls],
  });
}
