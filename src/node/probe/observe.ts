import { randomUUID } from 'node:crypto';
import { unique } from '../../core/collections.js';
import { hostOf, tryUrl } from '../../core/host.js';
import type { Observation, Pair } from '../../core/probe/observation.js';
import { judge, judgePair, redirectsToAnswer } from '../../core/probe/verdict.js';
import { Client, type ClientOptions } from './client.js';
import type { Job } from './jobs.js';
import { Visitor } from './visitor.js';

const MAX_LINKS = 10;
/** Following one of these might do something. */
const ACTION = /log-?(?:out|off)|sign-?out|delete|unsubscribe|add-?to-?cart/i;

/** Links on the job's own host, spread over the page. */
function linksOf({ http, https }: Pair, { host, urls, answer }: Job): string[] {
  const own = [...(http.page?.links ?? []), ...(https.page?.links ?? [])].flatMap((link) => {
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

/** Loads as much of a site as its verdict needs. */
export async function observe(job: Job, options: ClientOptions): Promise<Observation> {
  const client = new Client(options);
  const visitor = new Visitor(client);
  const load = async (url: string): Promise<Pair> => {
    const https = await visitor.visit(job.answer(url)!);
    return { http: await visitor.visit(url, https), https };
  };
  const loadToCompare = async (url: string, isFront: boolean): Promise<Pair> => {
    const pair = await load(url);
    const isComparable = pair.http.page && pair.https.page && !redirectsToAnswer(pair);
    return isComparable && (isFront || judgePair(pair).verdict !== 'good')
      ? { ...pair, again: await visitor.visit(url) }
      : pair;
  };
  try {
    const [first, ...tests] = job.urls;
    const seen: Observation = { front: await loadToCompare(first!, true), deeper: [] };
    const { verdict, reason } = judge(seen);
    if (verdict !== 'good') return seen;
    // Where only HTTPS answers, nothing can be compared, and nothing can get worse.
    for (const url of reason === 'only-https' ? tests : [...tests, ...linksOf(seen.front, job)]) {
      seen.deeper.push(await loadToCompare(url, false));
      if (judge(seen).verdict === 'broken') return seen;
    }
    const absent = `http://${job.host}/upshift-check-${randomUUID().slice(0, 8)}`;
    return reason !== 'only-https' && job.answer(absent) ? { ...seen, missing: await load(absent) } : seen;
  } finally {
    client.close();
  }
}
