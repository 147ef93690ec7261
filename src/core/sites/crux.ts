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
  /** Hosts that browsers loaded on the default port, over HTTPS and over HTTP, each with its best rank. */
  readonly secure = new Map<string, number>();
  readonly plain = new Map<string, number>();

  /** Reads one file, an origin a line, and gives their number. The lower the `rank`, the more they are visited. */
  add(text: string, rank = 0): number {
    let count = 0;
    text.split('\n').forEach((raw, i) => {
      const line = raw.trim();
      if (!line) return;
      this.addOne(line, rank, i + 1);
      count++;
    });
    return count;
  }

  addOne(text: string, rank: number, line: number): void {
    const origin = readOrigin(text);
    if (!origin || origin.host.length > LIMITS.hostLength)
      throw new UpshiftError(`${quote(text)} is not an origin such as https://example.org`, { line });
    const ranks = origin.isSecure ? this.secure : this.plain;
    if (origin.port === '' && rank < (ranks.get(origin.host) ?? Infinity)) ranks.set(origin.host, rank);
    if (ranks.size > LIMITS.siteHosts) throw new UpshiftError(`has more hosts than the limit of ${LIMITS.siteHosts}`);
  }

  /** An `http:` origin says that the site still runs on HTTP, whatever else it has. */
  listed(): string[] {
    return [...this.secure.keys()].filter((host) => !this.plain.has(host)).sort();
  }

  /** The hosts that have no HTTPS origin. */
  knownHttp(): string[] {
    return [...this.plain.keys()].filter((host) => !this.secure.has(host)).sort();
  }
}
