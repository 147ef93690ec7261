import { tryUrl } from '../../core/host.js';
import type { Answer } from './client.js';

export function webAddress(text: string | undefined, base?: string): URL | undefined {
  const url = text ? tryUrl(text, base) : undefined;
  if (!url || !/^https?:$/.test(url.protocol)) return undefined;
  url.hash = '';
  return url;
}

/** A header's bytes arrive one to a character. Browsers send those of an address on as they are, escaped. */
export function escapeBytes(header: string): string {
  return header.replace(/[\x80-\xff]/g, (byte) => `%${byte.charCodeAt(0).toString(16).toUpperCase()}`);
}

export function redirectIn({ status, header }: Answer, from: URL): URL | undefined {
  return [301, 302, 303, 307, 308].includes(status)
    ? webAddress(escapeBytes(header('location')), from.href)
    : undefined;
}
