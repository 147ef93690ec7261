import { type Allowance, covers, edited, keyOf } from '../../core/policy/allowances.js';
import {
  type ConsentCheck,
  endsWithHttps,
  type HttpAnswer,
  isCheckDue,
  isInFirstHour,
  reachEarned,
  renewed,
  settled,
} from '../../core/policy/consent.js';
import { allowancesIn, type StoredState } from '../settings/effective-settings.js';
import type { Change, Store } from '../settings/store.js';

function replacing(stored: StoredState, remove: Allowance[], add: Allowance[]): Change | undefined {
  return remove.length > 0 ? { allowances: edited(allowancesIn(stored), { remove, add }) } : undefined;
}

function checkOf({ session }: StoredState, allowance: Allowance): ConsentCheck | undefined {
  return session.checks.find(({ key }) => key === keyOf(allowance));
}

function withChecks({ session }: StoredState, fresh: ConsentCheck[]): Change {
  const others = session.checks.filter(({ key }) => !fresh.some((check) => check.key === key));
  return { session: { checks: [...others, ...fresh] } };
}

/** Follows what HTTP and HTTPS do after a yes, by the rules of `core/policy/consent.ts`. */
export class ConsentChecks {
  constructor(
    private readonly store: Store,
    private readonly isPrivate: boolean,
  ) {}

  /** A page has answered over HTTP. Says whether its host's HTTPS must be checked now. */
  async httpAnswered(tabId: number, answer: HttpAnswer): Promise<boolean> {
    let mustCheck = false;
    await this.store.change((stored) => {
      if (!this.store.state.settings.enabled) return undefined;
      const own = this.about(stored, tabId, answer.address).filter(({ reach }) => reach === 'host');
      const waiting = own.find(({ lifetime }) => lifetime.kind === 'pending');
      if (waiting) return this.settle(stored, waiting, answer, tabId);

      const now = Date.now();
      const ageing = own.filter((one) => JSON.stringify(renewed(one, now)) !== JSON.stringify(one));
      const renewal = replacing(
        stored,
        ageing,
        ageing.map((one) => renewed(one, now)),
      );
      const due = own.filter((one) => endsWithHttps(one) && isCheckDue(checkOf(stored, one), now));
      mustCheck = due.length > 0;
      if (!mustCheck) return renewal;
      const checks = due.map((one) => ({ ...(checkOf(stored, one) ?? this.newCheck(one, 0)), checkedAt: now }));
      return { ...renewal, ...withChecks(stored, checks) };
    });
    return mustCheck;
  }

  /** The page that has earned an allowance at the time `since` was only a redirect to another site. */
  wasRedirect(tabId: number, address: string, since: number): Promise<void> {
    return this.store.change((stored) => {
      const earned = this.about(stored, tabId, address).filter(
        (one) => (checkOf(stored, one)?.settledAt ?? 0) >= since,
      );
      return replacing(
        stored,
        earned,
        earned.map((one) => ({ ...one, reach: 'fallback' })),
      );
    });
  }

  /** The host's HTTPS has given a page, so what was allowed for its failure ends. */
  httpsWorks(tabId: number, address: string): Promise<void> {
    return this.store.change((stored) =>
      replacing(stored, this.about(stored, tabId, address).filter(endsWithHttps), []),
    );
  }

  /** The other tabs that waited on the same question get the same outcome. */
  private settle(stored: StoredState, waiting: Allowance, answer: HttpAnswer, tabId: number): Change | undefined {
    const reach = reachEarned(waiting, answer, tabId);
    if (!reach) return undefined;
    const now = Date.now();
    const isSameYes = ({ host, port, lifetime, isPrivate }: Allowance): boolean =>
      lifetime.kind === 'pending' && host === waiting.host && port === waiting.port && isPrivate === waiting.isPrivate;
    const sameYes = allowancesIn(stored).filter(isSameYes);
    // A wrong page is no failure that a later try could notice.
    const kept = sameYes.map((one) => settled(one, one.cause === 'failure' ? reach : 'host', now));
    const checks = kept
      .filter((one) => one.reach === 'host' && one.cause === 'failure')
      .map((one): ConsentCheck => {
        const check = checkOf(stored, one) ?? this.newCheck(one, now);
        const triesHttpsFirst = isInFirstHour(check, now) && !one.port && this.store.state.knowsHttpsOf(one.host);
        return { ...check, settledAt: answer.time, triesHttpsFirst };
      });
    return { ...replacing(stored, sameYes, kept), ...withChecks(stored, checks) };
  }

  private newCheck(allowance: Allowance, since: number): ConsentCheck {
    return {
      key: keyOf(allowance),
      since,
      settledAt: 0,
      checkedAt: 0,
      triesHttpsFirst: false,
      isPrivate: this.isPrivate,
    };
  }

  /** The user's allowances for an address that this tab may change. A private visit must leave no mark on the others. */
  private about(stored: StoredState, tabId: number, address: string): Allowance[] {
    const url = new URL(address);
    return allowancesIn(stored).filter((one) => Boolean(one.isPrivate) === this.isPrivate && covers(one, url, tabId));
  }
}
