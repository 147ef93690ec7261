import { LIMITS } from '../limits.js';
import { offReason, type Rule, type Ruleset } from '../rulesets/ruleset.js';
import { unique } from '../collections.js';
import { type Body, upgradeScheme } from './body.js';
import { Labels } from '../rulesets/labels.js';
import type { RulesetDetails } from './ruleset-table.js';
import { hasCanonicalPath, HTTP, parseUrl, startsWithHttp, toHttpUrl, withCredentials } from './url.js';
import { DEPENDS, type Hit, hitOf, NO_HITS, PASSES, rulesetIn, UPGRADES, shortcutIn } from './shortcut.js';

/** Numbered rulesets that can be found by host: encoded ones, or a user's own. */
export interface RuleIndex {
  /** In the order in which they are tried. */
  hits(host: Labels): readonly Hit[];
  /** By default, that is. */
  isOff(id: number): boolean;
  body(id: number): Body;
  details(id: number): RulesetDetails;
  rulesets(): Ruleset[];
  targets(): string[];
}

/** Stands in for the defaults where a user has turned rulesets on or off. */
export interface Choices {
  whyOff(id: number): string | undefined;
}

/** What one candidate ruleset, or the site list, did with a URL. */
export type Step = { ruleset: string } & (
  | { kind: 'off'; reason: string }
  | { kind: 'excluded'; pattern: string }
  | { kind: 'rewritten' | 'invalid-answer'; rule: Rule; answer: string }
  | { kind: 'listed'; month: string | undefined; answer: string }
  | { kind: 'no-match' | 'too-slow' | 'withdrawn' }
);

/** A ruleset that targets some host. */
export interface Candidate extends RulesetDetails {
  body: Body;
}

/** In the order in which they are tried, off ones included. */
export function candidatesOf(index: RuleIndex, host: string): Candidate[] {
  const ids = unique(index.hits(new Labels().readHost(host)).map(rulesetIn));
  return ids.map((id) => ({ ...index.details(id), body: index.body(id) }));
}

/**
 * The one way from a URL to its answer: `read` it, then ask each index for the `answer`. `tryRewrite`, `explain` and
 * the policy each own an instance and fill it again for each URL, so that turning one away allocates nothing.
 */
export class Lookup {
  readonly labels = new Labels();
  /** Empty for the default. */
  port = '';
  /** The ruleset that gave the last answer, with the shortcut that held for this URL. */
  hit: Hit = 0;
  private text = '';
  private credentials = '';
  private isCanonical = false;
  /** The index that was last asked about this host, and what it said. */
  private asked: RuleIndex | undefined;
  private hits = NO_HITS;

  /** False if it is not an `http:` URL. Throws if it is invalid. */
  read(url: string): boolean {
    this.asked = undefined;
    // Most URLs are canonical already, and `URL` costs more than the whole lookup.
    if (!startsWithHttp(url) || url.length > LIMITS.urlLength || this.labels.read(url, HTTP.length, false) === 0)
      return this.parse(url);
    this.text = url;
    this.port = this.credentials = '';
    this.isCanonical = false;
    return true;
  }

  /** The URL as rules see it. Its path is checked only now, as most lookups never get this far. */
  href(): string {
    if (!this.isCanonical && !hasCanonicalPath(this.text, this.labels.end)) this.parse(this.text);
    this.isCanonical = true;
    return this.text;
  }

  host(): string {
    const { labels, text } = this;
    return labels.text === text
      ? labels.host
      : text.slice(HTTP.length, text.indexOf(`${this.port && ':'}${this.port}/`, HTTP.length));
  }

  /** The URL with only its scheme changed. */
  upgraded(): string {
    return withCredentials(upgradeScheme(this.href()), this.credentials);
  }

  /** The rulesets that target the host. A page that they leave alone is then tried, which asks again. */
  hitsIn(index: RuleIndex): readonly Hit[] {
    if (index !== this.asked) this.hits = index.hits(this.labels);
    this.asked = index;
    return this.hits;
  }

  /** The answer of the first ruleset that has one. With `steps`, each ruleset is run and notes there what it did. */
  answer(index: RuleIndex, choices?: Choices, steps?: Step[]): string | undefined {
    // A shortcut holds for the default port and the default choices.
    const takesShortcuts = this.port === '' && steps === undefined;
    const hits = this.hitsIn(index);
    for (let i = 0; i < hits.length; i++) {
      const id = rulesetIn(hits[i]!);
      let shortcut = takesShortcuts ? shortcutIn(hits[i]!) : DEPENDS;
      if (!takesShortcuts || choices !== undefined) {
        if (hits.findIndex((hit) => rulesetIn(hit) === id) < i || isOff(index, id, choices, steps)) continue;
        if (index.isOff(id)) shortcut = DEPENDS;
      }
      if (shortcut === PASSES) continue;
      const answer = shortcut === UPGRADES ? this.upgraded() : this.run(index, id, steps);
      if (answer === undefined) continue;
      this.hit = hitOf(id, shortcut);
      return answer;
    }
    return undefined;
  }

  private run(index: RuleIndex, id: number, steps: Step[] | undefined): string | undefined {
    const outcome = index.body(id).apply(this.href());
    const answer = outcome.kind === 'rewritten' ? withCredentials(outcome.answer, this.credentials) : undefined;
    steps?.push({
      ruleset: index.details(id).name,
      ...outcome,
      ...('rule' in outcome && { rule: { ...outcome.rule }, answer: answer ?? outcome.answer }),
    } as Step);
    return answer;
  }

  private parse(text: string): boolean {
    const parsed = parseUrl(text);
    const url = toHttpUrl(parsed);
    if (!url) return false;
    this.labels.readHost(url.host);
    this.text = url.href;
    this.port = parsed.port;
    this.credentials = url.credentials;
    return (this.isCanonical = true);
  }
}

function isOff(index: RuleIndex, id: number, choices: Choices | undefined, steps: Step[] | undefined): boolean {
  if (!choices && !index.isOff(id)) return false;
  if (!choices && !steps) return true;
  const reason = choices ? choices.whyOff(id) : offReason(index.details(id));
  if (reason !== undefined) steps?.push({ ruleset: index.details(id).name, kind: 'off', reason });
  return reason !== undefined;
}
