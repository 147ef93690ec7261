import { constants } from 'node:crypto';
import { checkServerIdentity, createSecureContext, type PeerCertificate, type SecureContext } from 'node:tls';

/** What both Chrome and Firefox offer. Node offers more, and so would reach servers that they cannot. */
const CIPHERS = [
  ...['TLS_AES_128_GCM_SHA256', 'TLS_AES_256_GCM_SHA384', 'TLS_CHACHA20_POLY1305_SHA256'],
  ...['ECDSA', 'RSA'].flatMap((key) =>
    ['AES128-GCM-SHA256', 'AES256-GCM-SHA384', 'CHACHA20-POLY1305'].map((cipher) => `ECDHE-${key}-${cipher}`),
  ),
  ...[
    'ECDHE-RSA-AES128-SHA',
    'ECDHE-RSA-AES256-SHA',
    'AES128-GCM-SHA256',
    'AES256-GCM-SHA384',
    'AES128-SHA',
    'AES256-SHA',
  ],
];

let context: SecureContext | undefined;

export function browserContext(): SecureContext {
  return (context ??= createSecureContext({
    ciphers: CIPHERS.join(':'),
    ecdhCurve: 'X25519:P-256:P-384',
    minVersion: 'TLSv1.2',
    // Browsers still connect to a server without secure renegotiation.
    secureOptions: constants.SSL_OP_LEGACY_SERVER_CONNECT,
  }));
}

/** Node falls back on a certificate's common name. Browsers do not. */
export function checkAsBrowsersDo(host: string, certificate: PeerCertificate): Error | undefined {
  return checkServerIdentity(host, { ...certificate, subject: { ...certificate.subject, CN: '' } });
}
