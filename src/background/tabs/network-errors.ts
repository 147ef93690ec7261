import type { Failure } from '../../contract/pages.js';

/*
 * The errors for which plain HTTP might have fared better, by their names in Chromium's net_error_list.h and Firefox's
 * ErrorList.py. Any other, such as a cancelled load or a proxy that is down, is not the upgrade's fault.
 */
const FAILURES: [Failure, RegExp][] = [
  ['loop', /^(?:TOO_MANY_REDIRECTS|REDIRECT_LOOP)$/],
  [
    'certificate',
    /^(?:CERT_\w+|CERTIFICATE_TRANSPARENCY_REQUIRED|SSL_PINNED_KEY_NOT_IN_CERT_CHAIN|SSL_SERVER_CERT_BAD_FORMAT)$/,
  ],
  ['tls', /^(?:SSL_\w+|TLS\w+|ECH_\w+|BAD_SSL_CLIENT_AUTH_CERT|(?:HTTP2|NET)_INADEQUATE_\w+|NET_ON_TLS_\w+)$/],
  [
    'connection',
    /^(?:CONNECTION_(?:REFUSED|RESET|CLOSED|ABORTED|FAILED|TIMED_OUT)|TIMED_OUT|ADDRESS_UNREACHABLE|SOCKET_NOT_CONNECTED)$/,
  ],
  ['connection', /^(?:EMPTY_RESPONSE|INVALID_HTTP_RESPONSE|HTTP2_\w+|QUIC_\w+)$/],
  ['connection', /^NET_(?:TIMEOUT\w*|RESET|INTERRUPT|EMPTY_RESPONSE|HTTP[23]_\w+|ON_(?:CONNECT|SENDING|WAITING)\w+)$/],
  // The proxy works, but cannot or will not reach the site's HTTPS.
  [
    'connection',
    /^(?:TUNNEL_CONNECTION_FAILED|SOCKS_CONNECTION_HOST_UNREACHABLE|PROXY_(?:BAD_GATEWAY|GATEWAY_TIMEOUT|FORBIDDEN))$/,
  ],
];
const UNKNOWN_HOST = /^(?:NAME_NOT_RESOLVED|NAME_RESOLUTION_FAILED|UNKNOWN_HOST|NET_ON_RESOLVING)$/;
const PREFIX = /^(?:net::ERR_|NS_ERROR_|NS_)/;

const SECURITY_MODULE = 0x805a;
const BAD_CERT_DOMAIN = 12_276;

/** Firefox words a TLS error in the user's language. The number that its navigation ends with holds NSS's own code. */
function byNssCode(result: number): Failure {
  const code = result & 0xffff;
  const isCertificate = code === BAD_CERT_DOMAIN || (code > 7192 && code <= 8192) || (code > 15_384 && code <= 16_384);
  return result >>> 16 === SECURITY_MODULE && isCertificate ? 'certificate' : 'tls';
}

export function isWorded(error: string): boolean {
  return !PREFIX.test(error);
}

/** What a browser's network error means for an upgraded request. Undefined if plain HTTP would have fared no better. */
export function classify(
  error: string,
  context: { sameHost: boolean; online: boolean; result?: number | undefined },
): Failure | undefined {
  if (!context.online) return undefined;
  if (isWorded(error)) return byNssCode(context.result ?? 0);
  const name = error.replace(PREFIX, '');
  if (UNKNOWN_HOST.test(name)) return context.sameHost ? undefined : 'connection';
  return FAILURES.find(([, names]) => names.test(name))?.[0];
}
