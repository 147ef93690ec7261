import { hostOf } from '../host.js';
import { siteOf } from './registrable-domain.js';

export function isCrossSite(host: string, answer: URL): boolean {
  return hostOf(answer) !== host && siteOf(hostOf(answer)) !== siteOf(host);
}

/** A port that was asked for plain HTTP will not speak TLS. */
export function keepsCustomPort(request: URL, answer: URL): boolean {
  return request.port !== '' && answer.port === request.port;
}
