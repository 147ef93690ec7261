import { expect, it } from 'vitest';
import { classify } from '../../src/background/tabs/network-errors.js';

const FRENCH = 'Le pair n’est pas digne de confiance.';
const nss = (code) => ({ result: 0x805a0000 + code });

it.each([
  ['net::ERR_CONNECTION_REFUSED', {}, 'connection'],
  ['net::ERR_CONNECTION_ABORTED', {}, 'connection'],
  ['net::ERR_TUNNEL_CONNECTION_FAILED', {}, 'connection'],
  ['net::ERR_SSL_PROTOCOL_ERROR', {}, 'tls'],
  ['net::ERR_BAD_SSL_CLIENT_AUTH_CERT', {}, 'tls'],
  ['net::ERR_CERT_DATE_INVALID', {}, 'certificate'],
  ['NS_ERROR_REDIRECT_LOOP', {}, 'loop'],
  [FRENCH, nss(8179), 'certificate'],
  [FRENCH, nss(12_276), 'certificate'],
  [FRENCH, nss(16_370), 'certificate'],
  ['Das Zertifikat wurde nicht gesendet.', nss(12_263), 'tls'],
  ['net::ERR_NAME_NOT_RESOLVED', { sameHost: false }, 'connection'],
  ['net::ERR_NAME_NOT_RESOLVED', { sameHost: false, online: false }, undefined],
  ['NS_ERROR_UNKNOWN_HOST', {}, undefined],
  ['net::ERR_INTERNET_DISCONNECTED', {}, undefined],
  ['NS_ERROR_OFFLINE', {}, undefined],
  ['net::ERR_ABORTED', {}, undefined],
  ['net::ERR_PROXY_CERTIFICATE_INVALID', {}, undefined],
  ['net::ERR_PROXY_CONNECTION_FAILED', {}, undefined],
  ['net::ERR_SOCKS_CONNECTION_FAILED', {}, undefined],
  ['NS_ERROR_PROXY_CONNECTION_REFUSED', {}, undefined],
  ['net::ERR_CONTENT_LENGTH_MISMATCH', {}, undefined],
])('takes %s with %j for: %s', (error, context, failure) => {
  expect(classify(error, { sameHost: true, online: true, ...context })).toBe(failure);
});
