import { createRequire } from 'node:module';
import { setTimeout as pause } from 'node:timers/promises';
import { tryUrl } from '../../core/host.js';
import { readHtml, readPlainContent } from '../../core/probe/content.js';
import type { FaultKind, Page, Visit } from '../../core/probe/observation.js';
import type { Answer, Client } from './client.js';

interface Robots {
  isDisallowed(url: string, agent: string): boolean | undefined;
  getCrawlDelay(agent: string): number | undefined;
}
// Its types do not match what it exports.
const robotsParser = createRequire(import.meta.url)('robots-parser') as (url: string, text: string) => Robots;

/** The name by which `robots.txt` addresses the prober. */
export const ROBOT = 'Upshift';
const MAX_REDIRECTS = 8;
const MAX_CRAWL_DELAY = 5;
const MAX_ROBOTS_CHARS = 512_000;
const SITE_MS = 150_000;

function isThrottled({ status, header }: Answer): boolean {
  return status === 429 || (status === 503 && header('retry-after') !== '') || header('cf-mitigated') === 'challenge';
}

function pageOf({ status, header, text, isCut }: Answer, url: string): Page {
  const type = header('content-type').split(';')[0]!.trim().toLowerCase();
  const upgradesItself = header('content-security-policy').includes('upgrade-insecure-requests');
  const content = type === '' || type.includes('html') ? readHtml(text, url, upgradesItself) : readPlainContent(text);
  const refresh = tryUrl(/url ?= ?(\S+)/i.exec(header('refresh'))?.[1] ?? 'about:', url)?.href;
  return { ...content, refresh: content.refresh ?? refresh, status, type, isCut };
}

/** Loads one site's addresses as a polite client does. */
export class Visitor {
  private readonly robots = new Map<string, Robots | FaultKind | undefined>();
  private readonly deadline = Date.now() + SITE_MS;

  constructor(private readonly client: Client) {}

  /** Where a redirect leads to the start of `known`, that stands for the rest. */
  async visit(address: string, known?: Visit): Promise<Visit> {
    const { chain, hsts, end } = await this.follow(address, (url) => this.getPolitely(url), known?.chain[0]);
    if (end === undefined) return { ...known!, chain: [...chain, ...known!.chain], hsts };
    return typeof end === 'string' ? { chain, hsts, fault: end } : { chain, hsts, page: pageOf(end, chain.at(-1)!) };
  }

  private async follow(
    address: string,
    get: (url: URL) => Promise<Answer | FaultKind>,
    stopAt?: string,
  ): Promise<Pick<Visit, 'chain' | 'hsts'> & { end: Answer | FaultKind | undefined }> {
    const chain: string[] = [];
    let hsts = false;
    for (let url = new URL(address); chain.length <= MAX_REDIRECTS;) {
      url.hash = '';
      if (url.href === stopAt) return { chain, hsts, end: undefined };
      chain.push(url.href);
      const answer = Date.now() > this.deadline ? 'too-slow' : await get(url);
      if (typeof answer === 'string' || isThrottled(answer))
        return { chain, hsts, end: typeof answer === 'string' ? answer : 'throttled' };
      if (chain.length === 1)
        hsts = url.protocol === 'https:' && /max-age ?= ?"?0*[1-9]/i.test(answer.header('strict-transport-security'));
      if (![301, 302, 303, 307, 308].includes(answer.status)) return { chain, hsts, end: answer };
      const next = answer.header('location') ? tryUrl(answer.header('location'), url.href) : undefined;
      if (!next || !/^https?:$/.test(next.protocol)) return { chain, hsts, end: 'bad-response' };
      url = next;
    }
    return { chain, hsts, end: 'redirect-loop' };
  }

  private async readRobots(origin: string): Promise<Robots | FaultKind | undefined> {
    const address = `${origin}/robots.txt`;
    const { end } = await this.follow(address, (url) => this.client.get(url));
    // An origin that gives no rules may be broken, which only its pages can show.
    if (typeof end !== 'object') return end === 'throttled' ? end : undefined;
    return end.status === 200 ? robotsParser(address, end.text.slice(0, MAX_ROBOTS_CHARS)) : undefined;
  }

  private async getPolitely(url: URL): Promise<Answer | FaultKind> {
    if (!this.robots.has(url.origin)) this.robots.set(url.origin, await this.readRobots(url.origin));
    const rules = this.robots.get(url.origin);
    if (typeof rules === 'string') return rules;
    if (rules?.isDisallowed(url.href, ROBOT)) return 'robots';
    const delay = rules?.getCrawlDelay(ROBOT) ?? 0;
    if (delay > MAX_CRAWL_DELAY) return 'throttled';
    if (delay > 0) await pause(1000 * delay);
    const answer = await this.client.get(url);
    if (typeof answer !== 'string' && isThrottled(answer)) this.robots.set(url.origin, 'throttled');
    return answer;
  }
}
