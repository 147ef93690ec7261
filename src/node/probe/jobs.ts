import { createHash } from 'node:crypto';
import { groupBy, unique } from '../../core/collections.js';
import { Body, upgradeScheme } from '../../core/engine/body.js';
import { toHttpUrl } from '../../core/engine/url.js';
import { tryUrl } from '../../core/host.js';
import { isSimple, offReason, type Ruleset } from '../../core/rulesets/ruleset.js';

/** One host to check. */
export interface Job {
  host: string;
  /** Its front page and `<test>` URLs, as far as they are rewritten. Never empty. */
  urls: string[];
  /** Undefined for an address that is left alone. */
  answer(url: string): string | undefined;
  ruleset?: string;
  byRules?: boolean;
}

const MAX_TESTS = 30;

export interface Shard {
  index: number;
  count: number;
}

/** The same on every machine and in every release. Shards may be numbered from 0 or from 1. */
export function isInShard(host: string, { index, count }: Shard): boolean {
  return count === 1 || createHash('sha256').update(host).digest().readUInt32BE() % count === index % count;
}

/** The hosts that are still to check. A job is made only when its turn comes. */
export class Jobs {
  /** For each host, the first ruleset that rewrites it; null for one of a site list. */
  private readonly waiting = new Map<string, Ruleset | null>();
  private readonly parts = new Map<Ruleset, { body: Body; tests: Map<string, { href: string }[]> }>();

  constructor(private readonly shard: Shard) {}

  get size(): number {
    return this.waiting.size;
  }

  addHosts(hosts: Iterable<string>): void {
    for (const host of hosts) if (!this.waiting.has(host) && isInShard(host, this.shard)) this.waiting.set(host, null);
  }

  /** A wildcard names no host, so only its `<test>` URLs are checked. Gives the number of targets that are left out. */
  addRuleset(ruleset: Ruleset): number {
    if (offReason(ruleset) !== undefined) return ruleset.targets.length;
    const urls = ruleset.tests.flatMap((test) => (tryUrl(test) && toHttpUrl(new URL(test))) ?? []);
    const tests = groupBy(urls, ({ host }) => host);
    this.parts.set(ruleset, { body: new Body(ruleset), tests });
    let leftOut = 0;
    for (const host of [...ruleset.targets, ...tests.keys()]) {
      if (host.includes('*') || (!isSimple(ruleset) && this.jobFor(host, ruleset).urls.length === 0)) leftOut++;
      else if (!this.waiting.has(host) && isInShard(host, this.shard)) this.waiting.set(host, ruleset);
    }
    return leftOut;
  }

  skip(host: string): void {
    this.waiting.delete(host);
  }

  *[Symbol.iterator](): Iterator<Job> {
    for (const [host, ruleset] of this.waiting) yield this.jobFor(host, ruleset);
  }

  private jobFor(host: string, ruleset: Ruleset | null): Job {
    const front = `http://${host}/`;
    const isOnHost = (url: string): boolean => url.startsWith(front);
    if (!ruleset) return { host, urls: [front], answer: (url) => (isOnHost(url) ? upgradeScheme(url) : undefined) };
    const { body, tests } = this.parts.get(ruleset)!;
    const answer = (url: string): string | undefined => {
      // The other hosts of a list get verdicts of their own. Those of a ruleset that moves them belong together.
      const { hostname } = new URL(url);
      if (isSimple(ruleset) ? !isOnHost(url) : hostname !== host && !ruleset.targets.includes(hostname))
        return undefined;
      const outcome = body.apply(url);
      return outcome.kind === 'rewritten' && outcome.answer.startsWith('https:') ? outcome.answer : undefined;
    };
    const urls = unique([front, ...(tests.get(host) ?? []).map(({ href }) => href)])
      .filter(answer)
      .slice(0, MAX_TESTS);
    return { host, urls, answer, ruleset: ruleset.name, ...(!isSimple(ruleset) && { byRules: true }) };
  }
}
