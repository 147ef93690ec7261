import { tryUrl } from '../host.js';

/** After a longer wait, a person has had the page that they came for. */
const LONGEST_WAIT_SECONDS = 10;

/**
 * Where a `Refresh` header or its `<meta>` soon leads. The grammar is that of "shared declarative refresh steps" in the
 * HTML standard: `0;url=/a`, `0, URL = '/a'` and `0 /a` all lead to `/a`.
 */
export function refreshTarget(value: string, base: string): string | undefined {
  const start = /^\s*(?=[\d.])(\d*)[\d.]*(?=[\s;,])\s*[;,]?\s*(?:url\s*=\s*)?/i.exec(value.slice(0, 200));
  if (!start || Number(start[1]) > LONGEST_WAIT_SECONDS) return undefined;
  const rest = value.slice(start[0].length);
  const address = /^["']/.test(rest) ? rest.slice(1).split(rest[0]!, 1)[0]! : rest;
  return address.trim() ? tryUrl(address.trim(), base)?.href : undefined;
}
