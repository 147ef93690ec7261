import * as v from 'valibot';
import { hostOf, isWithinAny, tryUrl } from '../host.js';
import { isLocalHost, NOT_PUBLIC } from '../policy/levels.js';
import { hasPublicEnding } from '../policy/public-hosts.js';
import { Labels } from '../rulesets/labels.js';

/** What one look at a secure page has found. The page can influence all of it, so it is checked like any input. */

export const MAX_FINDINGS = 200;
const MAX_ORIGIN_LENGTH = 300;

const Origins = v.pipe(v.array(v.pipe(v.string(), v.maxLength(MAX_ORIGIN_LENGTH))), v.maxLength(MAX_FINDINGS));
const Answer = v.object({
  address: v.pipe(v.string(), v.maxLength(2000)),
  status: v.pipe(v.number(), v.integer()),
  /** When the document began to load. */
  since: v.number(),
  /** Whether the user has typed or clicked in it. */
  isTouched: v.boolean(),
  /** The origins of its `http:` styles, scripts, frames, fonts and fetches, and of those that were not blocked. */
  parts: Origins,
  sent: Origins,
  /** The origins of its `http:` pictures, videos and whatever else was not blocked, and of the pictures that did not load. */
  media: Origins,
  brokenMedia: Origins,
  /** The origins of its `http:` forms, and of its links to other ports. */
  forms: Origins,
  links: Origins,
});
export type PageAnswer = v.InferOutput<typeof Answer>;

type Lists = 'parts' | 'sent' | 'media' | 'brokenMedia' | 'forms' | 'links';
export type Findings = Omit<PageAnswer, Lists> & Record<Lists, URL[]>;

/** Undefined if the answer is not what the look gives. */
export function findingsIn(answer: unknown): Findings | undefined {
  if (!v.is(Answer, answer) || !tryUrl(answer.address)) return undefined;
  const plain = (origins: string[]): URL[] =>
    origins.flatMap((origin) => tryUrl(origin) ?? []).filter(({ protocol }) => protocol === 'http:');
  return {
    ...answer,
    ...{
      parts: plain(answer.parts),
      sent: plain(answer.sent),
      media: plain(answer.media),
      brokenMedia: plain(answer.brokenMedia),
    },
    ...{ forms: plain(answer.forms), links: plain(answer.links) },
  };
}

/** Whether it is a site of the internet, on the port that has a secure counterpart. */
export function isPublic(url: URL): boolean {
  return url.port === '' && !isLocal(url);
}

export function isLocal(url: URL): boolean {
  const host = hostOf(url);
  return isLocalHost(host) || isWithinAny(host, NOT_PUBLIC) || !hasPublicEnding(new Labels().readHost(host));
}
