import type { Failure, NetworkError } from '../../core/navigation/events.js';

/** By their names in Firefox's xpcom/base/ErrorList.py. */
const KINDS: [NetworkError['kind'], RegExp][] = [
  ['loop', /^REDIRECT_LOOP$/],
  ['tls', /^NET_(?:INADEQUATE_\w+|ON_TLS_\w+)$/],
  ['connection', /^CONNECTION_REFUSED$/],
  ['connection', /^NET_(?:TIMEOUT\w*|RESET|INTERRUPT|EMPTY_RESPONSE|HTTP[23]_\w+|ON_(?:CONNECT|SENDING|WAITING)\w+)$/],
  // The proxy works, but cannot or will not reach the site's HTTPS.
  ['connection', /^PROXY_(?:BAD_GATEWAY|GATEWAY_TIMEOUT|FORBIDDEN)$/],
  ['unknown-host', /^(?:UNKNOWN_HOST|NET_ON_RESOLVING)$/],
  ['cancelled', /^BINDING_\w+$/],
  ['blocked', /^(?:ABORT|OFFLINE|PROXY_CONNECTION_REFUSED|UNKNOWN_PROXY_HOST|\w+_URI)$/],
];

export function networkError(detail: string): NetworkError {
  if (!navigator.onLine) return { kind: 'blocked', detail };
  // Firefox words a TLS error in the user's language.
  if (!detail.startsWith('NS_')) return { kind: 'tls', detail };
  const name = detail.replace(/^NS_(?:ERROR_)?/, '');
  return { kind: KINDS.find(([, names]) => names.test(name))?.[0] ?? 'other', detail };
}

export const BINDING_ABORTED = 0x804b0002;
const SECURITY_MODULE = 0x805a;
const BAD_CERT_DOMAIN = 12_276;

/** The number that a navigation ends with holds NSS's own code, which tells a bad certificate from other TLS errors. */
export function failureIn(result: number): Failure | undefined {
  if (result >>> 16 !== SECURITY_MODULE) return undefined;
  const code = result & 0xffff;
  const isCertificate = code === BAD_CERT_DOMAIN || (code > 7192 && code <= 8192) || (code > 15_384 && code <= 16_384);
  return isCertificate ? 'certificate' : 'tls';
}
