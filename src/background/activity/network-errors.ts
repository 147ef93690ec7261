import type { Failure } from '../../pages/messages.js';

/** Cancelled loads and downloads, blocks by the browser, and trouble with the user's own network or proxy. */
const NOT_THE_UPGRADE =
  /ABORT|BINDING|BLOCKED|MALWARE|PHISHING|UNWANTED|HARMFUL|CACHE|DISCONNECTED|OFFLINE|NETWORK_(?:CHANGED|IO)|PROXY_CONNECTION|PROXY_HOST|PROXY_AUTH|RESPONSE_CODE|ERROR_RESPONSE|EMPTY_CONTENT/;
const UNKNOWN_HOST = /NAME_NOT_RESOLVED|NAME_RESOLUTION|UNKNOWN_HOST|ON_RESOLVING/;

/** What a browser's network error means for an upgraded page. Undefined if plain HTTP would have fared no better. */
export function classify(error: string, context: { sameHost: boolean; online: boolean }): Failure | undefined {
  if (/TOO_MANY_REDIRECTS|REDIRECT_LOOP/.test(error)) return 'loop';
  if (/cert|zertif/i.test(error)) return 'certificate';
  if (NOT_THE_UPGRADE.test(error)) return undefined;
  if (UNKNOWN_HOST.test(error)) return context.sameHost || !context.online ? undefined : 'connection';
  // Firefox gives TLS errors as sentences in the user's language, and all others as codes.
  return /SSL|TLS|SECURITY/.test(error) || !/^(?:net::|NS_)/.test(error) ? 'tls' : 'connection';
}
