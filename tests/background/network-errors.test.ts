import { expect, it } from 'vitest';
import { networkError as inChromium } from '../../src/background/browsers/chromium/network-errors.js';
import { errorIn, networkError as inFirefox } from '../../src/background/browsers/firefox/network-errors.js';

it.each([
  ['net::ERR_CONNECTION_REFUSED', 'connection'],
  ['net::ERR_CONNECTION_ABORTED', 'connection'],
  ['net::ERR_TUNNEL_CONNECTION_FAILED', 'connection'],
  ['net::ERR_SSL_PROTOCOL_ERROR', 'tls'],
  ['net::ERR_BAD_SSL_CLIENT_AUTH_CERT', 'tls'],
  ['net::ERR_CERT_DATE_INVALID', 'certificate'],
  ['net::ERR_NAME_NOT_RESOLVED', 'unknown-host'],
  ['net::ERR_INTERNET_DISCONNECTED', 'blocked'],
  ['net::ERR_ABORTED', 'cancelled'],
  ['net::ERR_PROXY_CERTIFICATE_INVALID', 'blocked'],
  ['net::ERR_PROXY_CONNECTION_FAILED', 'blocked'],
  ['net::ERR_MANDATORY_PROXY_CONFIGURATION_FAILED', 'blocked'],
  ['net::ERR_SOCKS_CONNECTION_FAILED', 'connection'],
  ['net::ERR_CONTENT_LENGTH_MISMATCH', 'other'],
  ['NS_ERROR_REDIRECT_LOOP', 'loop'],
  ['NS_ERROR_UNKNOWN_HOST', 'unknown-host'],
  ['NS_ERROR_OFFLINE', 'blocked'],
  ['NS_ERROR_PROXY_CONNECTION_REFUSED', 'blocked'],
  ['NS_ERROR_PROXY_BAD_GATEWAY', 'connection'],
  ['Le pair n’est pas digne de confiance.', 'tls'],
])('takes %s for: %s', (error, kind) => {
  const classify = error.startsWith('net::') ? inChromium : inFirefox;
  expect(classify(error).kind).toBe(kind);
});

it("tells a bad certificate from other TLS errors by Firefox's number", () => {
  const failures = [8179, 12_276, 16_370, 12_263].map((code) => errorIn(0x805a0000 + code).kind);
  expect(failures).toEqual(['certificate', 'certificate', 'certificate', 'tls']);
});
