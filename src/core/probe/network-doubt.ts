import type { Result } from './results.js';

export const OWN_NETWORK = 'own-network';
/** Fewer hosts than this may well all be broken. */
const MIN_HOSTS = 10;
const MIN_SHARE = 0.1;

/**
 * A network that blocks or intercepts HTTPS makes every site look broken. So a result that rests on a failed connection
 * is held back until some host's HTTPS has worked. If that is too rare, it is recorded as `unknown`.
 */
export class NetworkDoubt {
  hasDoubted = false;
  private held: Result[] = [];
  private tried = 0;
  private reached = 0;

  /** `patience`: how many failures in a row show that the network has gone. */
  constructor(
    private readonly record: (result: Result) => void,
    private readonly patience: number,
  ) {}

  /** `reachedHttps` is undefined where the site was not asked. */
  add(result: Result, reachedHttps: boolean | undefined): void {
    if (reachedHttps !== undefined) this.tried++;
    if (reachedHttps) this.reached++;
    if (reachedHttps === false) this.held.push(result);
    else this.record(result);
    if (reachedHttps && this.reached >= MIN_SHARE * this.tried) this.release(false);
    else if (this.held.length >= this.patience) this.release(true);
  }

  finish(): void {
    this.release(this.tried >= MIN_HOSTS && this.reached < MIN_SHARE * this.tried);
  }

  private release(isDoubted: boolean): void {
    this.hasDoubted ||= isDoubted && this.held.length > 0;
    for (const result of this.held)
      this.record(isDoubted ? { ...result, verdict: 'unknown', reason: OWN_NETWORK } : result);
    this.held = [];
  }
}
