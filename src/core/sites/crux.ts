import { quote, UpshiftError } from '../errors.js';
import { hostOf, tryUrl } from '../host.js';
import { LIMITS } from '../limits.js';

/** The ranks at which the report's files end. Upshift reads the top million. */
export const RANKS = [1000, 5000, 10_000, 50_000, 100_000, 500_000, 1_000_000];

const CANONICAL = /^https?:\/\/(?:[a-z\d_-]+\.)*[a-z][a-z\d-]*$/;
const ORIGIN = /^https?:\/\/[^\s/\\?#@*,;"]+\/?$/i;
const HOST = /^(?:[\w-]+(?:\.[\w-]+)*|\[[\da-f:]+\])$/;

function readOrigin(text: string): { isSecure: boolean; host: string; port: string } | undefined {
  if (CANONICAL.test(text)) return { isSecure: text[4] === 's', host: text.slice(text.indexOf('/') + 2), port: '' };
  const url = ORIGIN.test(text) ? tryUrl(text) : undefined;
  return url && HOST.test(hostOf(url))
    ? { isSecure: url.protocol === 'https:', host: hostOf(url), port: url.port }
    : undefined;
}

/** The origins of one month of the Chrome UX Report. */
export class Origins {
  /** Hosts that browsers loaded on the default port, over HTTPS and over HTTP. */
  readonly secure = new Set<string>();
  readonly plain = new Set<string>();

  /** Reads one file, an origin a line, and gives their number. */
  add(text: string): number {
    let count = 0;
    text.split('\n').forEach((raw, i) => {
      const line = raw.trim();
      if (!line) return;
      const origin = readOrigin(line);
      if (!origin || origin.host.length > LIMITS.hostLength)
        throw new UpshiftError(`${quote(line)} is not an origin such as https://example.org`, { line: i + 1 });
      if (origin.port === '') (origin.isSecure ? this.secure : this.plain).add(origin.host);
      if (this.secure.size > LIMITS.siteHosts)
        throw new UpshiftError(`has more hosts than the limit of ${LIMITS.siteHosts}`);
      count++;
    });
    return count;
  }

  /** An `http:` origin says that the site still runs on HTTP, whatever else it has. */
  listed(): string[] {
    return [...this.secure].filter((host) => !this.plain.has(host)).sort();
  }
}
