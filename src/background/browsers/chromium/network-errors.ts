import type { NetworkError } from '../../../core/navigation/failure.js';

/** By their names in Chromium's net/base/net_error_list.h. */
const KINDS: [NetworkError['kind'], RegExp][] = [
  ['loop', /^TOO_MANY_REDIRECTS$/],
  [
    'certificate',
    /^(?:CERT_\w+|CERTIFICATE_TRANSPARENCY_REQUIRED|SSL_PINNED_KEY_NOT_IN_CERT_CHAIN|SSL_SERVER_CERT_BAD_FORMAT)$/,
  ],
  ['tls', /^(?:SSL_\w+|TLS\w+|ECH_\w+|BAD_SSL_CLIENT_AUTH_CERT|HTTP2_INADEQUATE_\w+)$/],
  ['connection', /^(?:CONNECTION_(?:REFUSED|RESET|CLOSED|ABORTED|FAILED)|ADDRESS_UNREACHABLE|SOCKET_NOT_CONNECTED)$/],
  ['connection', /^(?:EMPTY_RESPONSE|INVALID_HTTP_RESPONSE|(?:HTTP2|QUIC|TUNNEL|SOCKS)_\w+)$/],
  ['hang', /^(?:CONNECTION_)?TIMED_OUT$/],
  ['empty', /^HTTP_RESPONSE_CODE_FAILURE$/],
  ['unknown-host', /^NAME_(?:NOT_RESOLVED|RESOLUTION_FAILED)$/],
  ['cancelled', /^(?:ABORTED|CACHE_MISS)$/],
  ['blocked', /^(?:BLOCKED_BY_(?:CLIENT|ADMINISTRATOR)|INTERNET_DISCONNECTED)$/],
  // The user's own proxy is down, which says nothing of the site.
  ['blocked', /^(?:PROXY_\w+|\w+_PROXY_\w+|NO_SUPPORTED_PROXIES|PAC_\w+)$/],
];

export function networkError(detail: string): NetworkError {
  const name = detail.replace('net::ERR_', '');
  return { kind: KINDS.find(([, names]) => names.test(name))?.[0] ?? 'other', detail };
}
