import { createRequire } from 'node:module';
import { setTimeout as pause } from 'node:timers/promises';
import type { FaultKind } from '../../core/probe/observation.js';
import type { Answer, Client } from './client.js';
import { redirectIn } from './redirects.js';

interface RobotsFile {
  isDisallowed(url: string, agent: string): boolean | undefined;
  getCrawlDelay(agent: string): number | undefined;
}
// Its types do not match what it exports.
const robotsParser = createRequire(import.meta.url)('robots-parser') as (url: string, text: string) => RobotsFile;

/** The name by which `robots.txt` addresses the prober. */
export const ROBOT = 'Upshift';
const MAX_CRAWL_DELAY = 5;
/** RFC 9309 asks for at least these. */
const MAX_ROBOTS_BYTES = 512_000;
const MAX_ROBOTS_REDIRECTS = 5;

function isThrottled({ status, header }: Answer): boolean {
  const isChallenge = header('cf-mitigated') === 'challenge' || header('x-amzn-waf-action') !== '';
  return status === 429 || (status === 503 && header('retry-after') !== '') || isChallenge;
}

/** Makes requests as a polite robot does, for any host. */
export class Robots {
  /** By origin: its rules, or why it must not be asked for anything. */
  private readonly robots = new Map<string, RobotsFile | FaultKind | undefined>();

  constructor(readonly client: Client) {}

  async get(url: URL, headers: Record<string, string>): Promise<Answer | FaultKind> {
    if (!this.robots.has(url.origin)) this.robots.set(url.origin, await this.readRobots(url.origin));
    const rules = this.robots.get(url.origin);
    if (typeof rules === 'string') return rules;
    if (rules?.isDisallowed(url.href, ROBOT)) return 'robots';
    const delay = rules?.getCrawlDelay(ROBOT) ?? 0;
    if (delay > MAX_CRAWL_DELAY) return 'robots';
    if (delay > 0) await pause(1000 * delay);
    const answer = await this.client.get(url, headers);
    if (typeof answer === 'string' || !isThrottled(answer)) return answer;
    this.robots.set(url.origin, 'throttled');
    return 'throttled';
  }

  /** By RFC 9309, a file that is not there allows all, and one that cannot be reached forbids all. */
  private async readRobots(origin: string): Promise<RobotsFile | FaultKind | undefined> {
    const address = `${origin}/robots.txt`;
    let url: URL | undefined = new URL(address);
    for (let redirects = 0; url && redirects <= MAX_ROBOTS_REDIRECTS; redirects++) {
      const answer = await this.client.get(url);
      if (answer === 'bad-response') return undefined;
      // A connection that fails for this file would fail for the pages, unless it is to another origin.
      if (typeof answer === 'string') return url.origin === origin || answer === 'private-address' ? answer : 'robots';
      if (isThrottled(answer)) return 'throttled';
      if (answer.status >= 500) return answer.status === 500 ? 'robots' : 'server-error';
      if (answer.status < 300) return robotsParser(address, answer.bytes.toString('utf8', 0, MAX_ROBOTS_BYTES));
      url = redirectIn(answer, url);
    }
    return undefined;
  }
}
