import { randomUUID } from 'node:crypto';
import { unique } from '../../core/collections.js';
import { hostOf, tryUrl } from '../../core/host.js';
import { hostIn } from '../../core/navigation/addresses.js';
import type { Observation, Pair, PartPair, Visit } from '../../core/probe/observation.js';
import { type ChangedPart, changedParts } from '../../core/probe/parts.js';
import { changesNothing, isDown, judge, judgePair, works } from '../../core/probe/verdict.js';
import { Client, type ClientOptions } from './client.js';
import type { Job } from './jobs.js';
import { Robots } from './robots.js';
import { Visitor } from './visitor.js';

const MAX_LINKS = 10;
const MAX_FRAMES = 3;
const MAX_PARTS = 30;
/** Following one of these might do something. */
const ACTION = /log-?(?:out|off)|sign-?out|delete|unsubscribe|add-?to-?cart/i;

/** Links on the job's own host, spread over the page. */
function linksOf(visits: Visit[], { host, urls, answer }: Job): string[] {
  const all = visits.flatMap(({ page }) => page?.links ?? []);
  const own = all.flatMap((link) => {
    const url = tryUrl(link);
    return url && /^https?:$/.test(url.protocol) && !url.port && hostOf(url) === host
      ? `http://${host}${url.pathname}${url.search}`
      : [];
  });
  const links = unique(own).filter(
    (url) => !urls.includes(url) && !ACTION.test(url.slice(`http://${host}`.length)) && answer(url),
  );
  const count = Math.min(MAX_LINKS, links.length);
  return Array.from({ length: count }, (_, i) => links[Math.floor((i * links.length) / count)]!);
}

const needsComparing = (pair: Pair): boolean => works(pair.http) && works(pair.https) && !changesNothing(pair);

/** Two browsers on one site: one as it is, and one with the upgrade. */
class Check {
  private readonly asItIs: Visitor;
  private readonly upgraded: Visitor;

  constructor(
    private readonly job: Job,
    robots: Robots,
  ) {
    this.asItIs = new Visitor(robots);
    this.upgraded = new Visitor(robots, job.answer);
  }

  /** Loads as much of the site as its verdict needs. */
  async run(): Promise<Observation> {
    const { job } = this;
    const urls = [...job.urls];
    const seen: Observation = { front: await this.loadPage(urls.shift()!), deeper: [], parts: [] };
    // A server of files may have no front page. A ruleset's test URL then takes its place.
    while (urls.length > 0 && !works(seen.front.http) && !isDown(seen.front.http) && !changesNothing(seen.front))
      seen.front = await this.loadPage(urls.shift()!);
    if (judge(seen).verdict !== 'good') return seen;
    await this.loadParts(seen.front, seen.parts);

    const visits = [seen.front, ...seen.parts].flatMap(({ http, https }) => [http, https]);
    for (const url of [...urls, ...linksOf([...visits, ...(await this.visitUnchangedFrames(seen.front))], job)]) {
      if (judge(seen).verdict === 'broken') return seen;
      const pair = await this.loadPage(url);
      seen.deeper.push(pair);
      if (judgePair(pair).verdict === 'good') await this.loadParts(pair, seen.parts);
    }
    const absent = `http://${job.host}/upshift-check-${randomUUID().slice(0, 8)}`;
    return job.answer(absent) ? { ...seen, missing: await this.loadPair(absent) } : seen;
  }

  /** A front page that the upgrade does not change may still be a frameset, whose links lie in its frames. */
  private async visitUnchangedFrames(front: Pair): Promise<Visit[]> {
    const { page, chain } = front.https;
    if (!page || needsComparing(front)) return [];
    const frames = page.parts.filter(({ kind, url }) => kind === 'frame' && hostIn(url) === this.job.host);
    const visits: Visit[] = [];
    for (const { kind, url } of frames.slice(0, MAX_FRAMES))
      visits.push(await this.upgraded.visit(url, { part: { kind, pageUrl: chain.at(-1)! } }));
    return visits;
  }

  private async loadPair(url: string): Promise<Pair> {
    const https = await this.upgraded.visit(this.job.answer(url)!);
    return { http: await this.asItIs.visit(url, { known: https }), https };
  }

  /** Where the schemes differ, a second load shows whether the page does so anyway. */
  private async loadPage(url: string): Promise<Pair> {
    const pair = await this.loadPair(url);
    const differs = needsComparing(pair) && judgePair(pair).verdict !== 'good';
    return differs ? { ...pair, again: await this.asItIs.visit(url) } : pair;
  }

  /** Adds the parts of a page to `loaded`, and those of its frames and styles. */
  private async loadParts(page: Pair, loaded: PartPair[]): Promise<void> {
    if (!needsComparing(page)) return;
    for (const part of changedParts(page.http.page!, page.https.page!)) {
      const isLoaded = loaded.some(({ https }) => https.chain[0] === part.secureUrl.split('#', 1)[0]);
      if (isLoaded || loaded.length >= MAX_PARTS) continue;
      const pair = await this.loadPart(part, page);
      loaded.push(pair);
      await this.loadParts(pair, loaded);
    }
  }

  private async loadPart({ kind, plainUrl, secureUrl, isOnBothPages }: ChangedPart, page: Pair): Promise<PartPair> {
    const https = await this.upgraded.visit(secureUrl, { part: { kind, pageUrl: page.https.chain.at(-1)! } });
    const options = { part: { kind, pageUrl: page.http.chain.at(-1)! }, known: https };
    const pair = { kind, isOnBothPages, https, http: await this.asItIs.visit(plainUrl, options) };
    if (kind === 'image' || !needsComparing(pair)) return pair;
    const differs =
      kind === 'frame' ? judgePair(pair).verdict !== 'good' : pair.http.page!.checksum !== https.page!.checksum;
    return differs ? { ...pair, again: await this.asItIs.visit(plainUrl, options) } : pair;
  }
}

export async function observe(job: Job, options: ClientOptions): Promise<Observation> {
  const client = new Client(options);
  return new Check(job, new Robots(client)).run().finally(() => client.close());
}
