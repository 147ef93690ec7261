import { expect, it } from 'vitest';
import { classify } from '../../src/background/activity/network-errors.js';

it.each([
  ['net::ERR_CONNECTION_REFUSED', {}, 'connection'],
  ['net::ERR_SSL_PROTOCOL_ERROR', {}, 'tls'],
  ['net::ERR_CERT_DATE_INVALID', {}, 'certificate'],
  ['NS_ERROR_REDIRECT_LOOP', {}, 'loop'],
  ['net::ERR_NAME_NOT_RESOLVED', { sameHost: false }, 'connection'],
  ['net::ERR_NAME_NOT_RESOLVED', { sameHost: false, online: false }, undefined],
  ['NS_ERROR_UNKNOWN_HOST', {}, undefined],
  ['net::ERR_INTERNET_DISCONNECTED', {}, undefined],
  ['NS_ERROR_OFFLINE', {}, undefined],
  ['net::ERR_ABORTED', {}, undefined],
])('takes %s with %j for: %s', (error, context, failure) => {
  expect(classify(error, { sameHost: true, online: true, ...context })).toBe(failure);
});
