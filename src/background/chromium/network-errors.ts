import type { NetworkError } from '../../core/navigation/events.js';

/** By their names in Chromium's net/base/net_error_list.h. */
const KINDS: [NetworkError['kind'], RegExp][] = [
  ['loop', /^TOO_MANY_REDIRECTS$/],
  [
    'certificate',
    /^(?:CERT_\w+|CERTIFICATE_TRANSPARENCY_REQUIRED|SSL_PINNED_KEY_NOT_IN_CERT_CHAIN|SSL_SERVER_CERT_BAD_FORMAT)$/,
  ],
  ['tls', /^(?:SSL_\w+|TLS\w+|ECH_\w+|BAD_SSL_CLIENT_AUTH_CERT|HTTP2_INADEQUATE_\w+)$/],
  ['connection', /^(?:CONNECTION_(?:REFUSED|RESET|CLOSED|ABORTED|FAILED|TIMED_OUT)|TIMED_OUT|ADDRESS_UNREACHABLE)$/],
  ['connection', /^(?:SOCKET_NOT_CONNECTED|EMPTY_RESPONSE|INVALID_HTTP_RESPONSE|HTTP2_\w+|QUIC_\w+)$/],
  // The proxy works, but cannot or will not reach the site's HTTPS.
  ['connection', /^(?:TUNNEL_CONNECTION_FAILED|SOCKS_CONNECTION_HOST_UNREACHABLE)$/],
  ['unknown-host', /^NAME_(?:NOT_RESOLVED|RESOLUTION_FAILED)$/],
  ['cancelled', /^ABORTED$/],
  ['blocked', /^(?:BLOCKED_BY_(?:CLIENT|ADMINISTRATOR)|INTERNET_DISCONNECTED|PROXY_CONNECTION_FAILED)$/],
];

export function networkError(detail: string): NetworkError {
  const name = detail.replace('net::ERR_', '');
  return { kind: navigator.onLine ? (KINDS.find(([, names]) => names.test(name))?.[0] ?? 'other') : 'blocked', detail };
}
