import type { Result } from './results.js';

export const OWN_NETWORK = 'own-network';
/** Fewer hosts than this may well all be broken. */
const MIN_HOSTS = 10;
const MIN_SHARE = 0.1;
const SCHEMES = ['HTTPS', 'HTTP'] as const;
type Scheme = (typeof SCHEMES)[number];

/** Whether each scheme gave an answer; undefined where the site was not asked. */
export type Reached = Record<Scheme, boolean | undefined>;

/**
 * A network that blocks or intercepts a port makes every site look wrong. So a result that rests on a failed connection
 * is held back until that scheme has worked for some host. If that is too rare, it is recorded as `unknown`.
 */
export class NetworkDoubt {
  readonly doubted = new Set<Scheme>();
  private readonly tallies = {
    HTTPS: { held: [] as Result[], tried: 0, reached: 0 },
    HTTP: { held: [] as Result[], tried: 0, reached: 0 },
  };

  /** `patience`: how many failures in a row show that the network has gone. */
  constructor(
    private readonly record: (result: Result) => void,
    private readonly patience: number,
  ) {}

  add(result: Result, reached: Reached): void {
    const failed = SCHEMES.find((scheme) => reached[scheme] === false);
    if (failed) this.tallies[failed].held.push(result);
    else this.record(result);
    for (const scheme of SCHEMES) {
      const tally = this.tallies[scheme];
      if (reached[scheme] !== undefined) tally.tried++;
      if (reached[scheme]) tally.reached++;
      if (reached[scheme] && tally.reached >= MIN_SHARE * tally.tried) this.release(scheme, false);
      else if (tally.held.length >= this.patience) this.release(scheme, true);
    }
  }

  finish(): void {
    for (const scheme of SCHEMES) {
      const { tried, reached } = this.tallies[scheme];
      this.release(scheme, tried >= MIN_HOSTS && reached < MIN_SHARE * tried);
    }
  }

  private release(scheme: Scheme, isDoubted: boolean): void {
    for (const result of this.tallies[scheme].held.splice(0)) {
      if (isDoubted) this.doubted.add(scheme);
      this.record(isDoubted ? { ...result, verdict: 'unknown', reason: OWN_NETWORK } : result);
    }
  }
}
