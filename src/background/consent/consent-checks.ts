import browser from 'webextension-polyfill';
import { isSameSite, originIn, secured, withoutCredentials } from '../../core/navigation/addresses.js';
import { type Allowance, covers, edited, keyOf } from '../../core/policy/allowances.js';
import { endsWithHttps, type HttpAnswer, reachEarned, renewed, settled } from '../../core/policy/consent.js';
import { endOfFrontPage } from '../../network/own-requests.js';
import { allowancesIn, type StoredState } from '../settings/effective-settings.js';
import type { Store } from '../settings/store.js';
import type { TabControl } from '../tabs/tab-control.js';
import type { KnownTab } from './consent.js';

const RECHECK_MS = 3600_000;
/** Sign-in pages and trackers that redirect by a script or a `<meta>` do so within a few seconds. */
const RELAY_MS = 6000;

/** Follows what HTTP and HTTPS do after a yes, by the rules of `core/policy/yes.ts`. */
export class Proof {
  /** What the latest plain page of a tab has earned, for as long as it may turn out to be only a redirect. */
  private readonly fresh = new Map<number, { address: string; earned: Allowance[] }>();

  constructor(private readonly needs: { store: Store; platform: TabControl }) {}

  async answeredPlain(tab: KnownTab, answer: HttpAnswer): Promise<void> {
    // A yes to Chrome's question may still be on its way to storage.
    const { stored } = await this.needs.store.settled();
    const own = this.about(stored, tab, answer.address).filter(({ reach }) => reach === 'host');
    const waiting = own.find(({ lifetime }) => lifetime.kind === 'pending');
    if (waiting) return this.settle(tab, waiting, answer);
    if (own.some((one) => JSON.stringify(renewed(one, Date.now())) !== JSON.stringify(one)))
      await this.replace(
        (now) => this.about(now, tab, answer.address),
        (one) => [renewed(one, Date.now())],
      );
    await this.recheck(tab, own.filter(endsWithHttps), answer.address);
  }

  /** The page at `initiator` sends the tab on to `address`. */
  async leaves({ tabId }: KnownTab, initiator: string, address: string): Promise<void> {
    const fresh = this.fresh.get(tabId);
    if (!fresh || !isSameSite(initiator, fresh.address) || isSameSite(address, fresh.address)) return;
    this.fresh.delete(tabId);
    const keys = fresh.earned.map(keyOf);
    await this.replace(
      (stored) => allowancesIn(stored).filter((one) => keys.includes(keyOf(one))),
      (one) => [{ ...one, reach: 'fallback' }],
    );
  }

  /** The host's own HTTPS has given a page. */
  async httpsWorked(tab: KnownTab, plainAddress: string): Promise<void> {
    const over = (stored: StoredState): Allowance[] =>
      this.about(stored, tab, plainAddress).filter((one) => one.reach === 'fallback' && endsWithHttps(one));
    if (over(this.needs.store.state.stored).length > 0) await this.replace(over, () => []);
  }

  /** The other tabs that waited on the same question get the same outcome. */
  private async settle(tab: KnownTab, waiting: Allowance, answer: HttpAnswer): Promise<void> {
    const reach = reachEarned(waiting, answer, tab.tabId);
    if (!reach) return;
    const isSameYes = ({ host, port, lifetime, isPrivate }: Allowance): boolean =>
      lifetime.kind === 'pending' && host === waiting.host && port === waiting.port && isPrivate === waiting.isPrivate;
    const sameYes = (stored: StoredState): Allowance[] => allowancesIn(stored).filter(isSameYes);
    if (reach === 'host' && waiting.cause === 'failure') {
      const earned = sameYes(this.needs.store.state.stored).map((one) => settled(one, reach, Date.now()));
      const fresh = { address: answer.address, earned };
      this.fresh.set(tab.tabId, fresh);
      setTimeout(() => this.fresh.get(tab.tabId) === fresh && this.fresh.delete(tab.tabId), RELAY_MS);
    }
    // A wrong page is no failure that a later try could notice.
    await this.replace(sameYes, (one) => [settled(one, one.cause === 'failure' ? reach : 'host', Date.now())]);
  }

  private async recheck(tab: KnownTab, allowances: Allowance[], address: string): Promise<void> {
    const { store, platform } = this.needs;
    const isDue = (key: string): boolean =>
      !store.state.stored.session.rechecked.some(
        (one) => one.key === key && Math.abs(Date.now() - one.time) < RECHECK_MS,
      );
    const keys = allowances.map(keyOf);
    if (!keys.some(isDue) || !platform.mayFetchFor(await browser.tabs.get(tab.tabId))) return;
    // Two loads at once must not both ask.
    const claim = { isFirst: false };
    await store.change(({ session }) => {
      claim.isFirst = keys.some(isDue);
      const now = keys.map((key) => ({ key, time: Date.now(), isPrivate: tab.isPrivate }));
      return { session: { rechecked: [...session.rechecked.filter(({ key }) => !keys.includes(key)), ...now] } };
    });
    const end = claim.isFirst ? await endOfFrontPage(originIn(secured(withoutCredentials(address)))) : undefined;
    if (!end?.startsWith('https:') || !isSameSite(end, address)) return;
    await this.replace(
      (stored) => this.about(stored, tab, address).filter(endsWithHttps),
      () => [],
    );
  }

  /** The user's allowances for an address that this tab may change. A private visit must leave no mark on the others. */
  private about(stored: StoredState, { tabId, isPrivate }: KnownTab, address: string): Allowance[] {
    const url = new URL(address);
    return allowancesIn(stored).filter((one) => Boolean(one.isPrivate) === isPrivate && covers(one, url, tabId));
  }

  private replace(find: (stored: StoredState) => Allowance[], by: (one: Allowance) => Allowance[]): Promise<void> {
    return this.needs.store.change((stored) => {
      const remove = find(stored);
      return { allowances: edited(allowancesIn(stored), { remove, add: remove.flatMap(by) }) };
    });
  }
}
