import { CookieJar } from 'tough-cookie';
import type { FaultKind, Part, Visit } from '../../core/probe/observation.js';
import type { Answer } from './client.js';
import type { Robots } from './robots.js';
import { pageOf } from './page.js';
import { redirectIn, webAddress } from './redirects.js';

/** As many as browsers follow. */
const MAX_REDIRECTS = 20;
/** A site may send a browser round once or twice to give it a cookie. */
const MAX_RETURNS = 2;
const MAX_COOKIES_IN_ANSWER = 50;
const MAX_COOKIE_LENGTH = 4096;
const FOR_PAGES = { accept: 'text/html,*/*;q=0.8', 'upgrade-insecure-requests': '1' };

export interface VisitOptions {
  /** For a part of a page: what it is, and the address of that page. */
  part?: { kind: Part['kind']; pageUrl: string };
  /** Another browser's visit, which stands for the rest if this one comes to its start. */
  known?: Visit;
}

/** Stands for one person's browser during one check. Its cookies end with it. */
export class Visitor {
  private cookies: CookieJar | undefined;

  /** `upgrade` gives the address that Upshift would load in place of an `http:` page, if any. */
  constructor(
    private readonly robots: Robots,
    private readonly upgrade: (url: string) => string | undefined = () => undefined,
  ) {}

  async visit(address: string, { part, known }: VisitOptions = {}): Promise<Visit> {
    const first = webAddress(address)!;
    const way = { chain: [] as string[], hsts: false, isCertified: false, isUpgradedAgain: false };
    const { chain } = way;
    const headers = part ? { referer: `${new URL(part.pageUrl).origin}/` } : FOR_PAGES;
    for (let url = first; chain.length <= MAX_REDIRECTS;) {
      if (known?.page && !known.isUpgradedAgain && !this.cookies && url.href === known.chain[0])
        return { ...way, chain: [...chain, ...known.chain], page: known.page };
      if (chain.filter((earlier) => earlier === url.href).length > MAX_RETURNS) break;
      chain.push(url.href);
      const answer = await this.get(url, headers);
      way.isCertified = first.protocol === 'https:' && this.robots.client.certified.has(first.hostname);
      if (typeof answer === 'string') return { ...way, fault: answer };
      if (chain.length === 1)
        way.hsts = way.isCertified && /max-age ?= ?"?0*[1-9]/i.test(answer.header('strict-transport-security'));

      let next = redirectIn(answer, url);
      if (!next) {
        const page = pageOf(answer, url.href, part?.kind);
        next = webAddress(page.onward);
        // A page that refreshes itself has still been shown.
        if (!next || next.href === url.href) return { ...way, page };
      }
      // A secure page's part that goes to HTTP is blocked before Upshift sees it.
      const upgraded = next.protocol === 'http:' && !part ? this.upgrade(next.href) : undefined;
      way.isUpgradedAgain ||= upgraded !== undefined;
      url = webAddress(upgraded) ?? next;
    }
    return { ...way, fault: way.isUpgradedAgain ? 'back-to-http' : 'redirect-loop' };
  }

  private async get(url: URL, headers: Record<string, string>): Promise<Answer | FaultKind> {
    const cookie = await this.cookies?.getCookieString(url.href).catch(() => '');
    const answer = await this.robots.get(url, cookie ? { ...headers, cookie } : headers);
    for (const text of typeof answer === 'string' ? [] : answer.cookies.slice(0, MAX_COOKIES_IN_ANSWER)) {
      if (text.length > MAX_COOKIE_LENGTH) continue;
      this.cookies ??= new CookieJar(undefined, { looseMode: true });
      // A browser drops a cookie that it cannot take.
      await this.cookies.setCookie(text, url.href).catch(() => undefined);
    }
    return answer;
  }
}
