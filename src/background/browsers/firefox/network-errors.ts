import type { NetworkError } from '../../../core/navigation/failure.js';

/** By their names in Firefox's xpcom/base/ErrorList.py. */
const KINDS: [NetworkError['kind'], RegExp][] = [
  ['loop', /^REDIRECT_LOOP$/],
  ['tls', /^NET_(?:INADEQUATE_\w+|ON_TLS_\w+)$/],
  // The user's own proxy is down, which says nothing of the site.
  ['blocked', /^(?:PROXY_CONNECTION_REFUSED|UNKNOWN_PROXY_HOST|PROXY_AUTHENTICATION_FAILED)$/],
  ['connection', /^(?:CONNECTION_REFUSED|PROXY_\w+)$/],
  ['connection', /^NET_(?:RESET|INTERRUPT|EMPTY_RESPONSE|HTTP[23]_\w+|ON_(?:CONNECT|SENDING|WAITING)\w+)$/],
  ['hang', /^NET_TIMEOUT\w*$/],
  ['unknown-host', /^(?:UNKNOWN_HOST|NET_ON_RESOLVING)$/],
  ['cancelled', /^(?:BINDING_\w+|DOCUMENT_NOT_CACHED|PARSED_DATA_CACHED)$/],
  [
    'blocked',
    /^(?:ABORT|OFFLINE|BLOCKED_BY_POLICY|(?:MALWARE|PHISHING|UNWANTED|HARMFUL|BLOCKED|TRACKING|\w+TRACKING|FINGERPRINTING|CRYPTOMINING)_URI)$/,
  ],
];

export function networkError(detail: string): NetworkError {
  // Firefox words a TLS error in the user's language.
  if (!detail.startsWith('NS_')) return { kind: 'tls', detail };
  const name = detail.replace(/^NS_(?:ERROR_)?/, '');
  return { kind: KINDS.find(([, names]) => names.test(name))?.[0] ?? 'other', detail };
}

/** A navigation ends with only a number. These are the ones that do not simply mean a failed connection. */
const NAMES: Record<number, string> = {
  0x80004004: 'NS_ERROR_ABORT',
  0x804b0002: 'NS_BINDING_ABORTED',
  0x804b000e: 'NS_ERROR_NET_TIMEOUT',
  0x804b0010: 'NS_ERROR_OFFLINE',
  0x804b001e: 'NS_ERROR_UNKNOWN_HOST',
  0x804b001f: 'NS_ERROR_REDIRECT_LOOP',
  0x804b002a: 'NS_ERROR_UNKNOWN_PROXY_HOST',
  0x804b0048: 'NS_ERROR_PROXY_CONNECTION_REFUSED',
  0x804b0046: 'NS_ERROR_DOCUMENT_NOT_CACHED',
  0x80780003: 'NS_ERROR_BLOCKED_BY_POLICY',
};
const EMPTY_RESPONSES = [0x804b0023, 0x804b0024];
const SECURITY_MODULE = 0x805a;
/** Safe Browsing's blocks are in it. */
const LOADER_MODULE = 0x805d;
const BAD_CERT_DOMAIN = 12_276;

/** The number holds NSS's own code, which tells a bad certificate from other TLS errors. */
export function errorIn(result: number): NetworkError {
  const [module, code] = [result >>> 16, result & 0xffff];
  if (module === LOADER_MODULE) return { kind: 'blocked', detail: '' };
  if (EMPTY_RESPONSES.includes(result)) return { kind: 'empty', detail: '' };
  if (module !== SECURITY_MODULE) return result in NAMES ? networkError(NAMES[result]!) : { kind: 'other', detail: '' };
  const isCertificate = code === BAD_CERT_DOMAIN || (code > 7192 && code <= 8192) || (code > 15_384 && code <= 16_384);
  return { kind: isCertificate ? 'certificate' : 'tls', detail: '' };
}
