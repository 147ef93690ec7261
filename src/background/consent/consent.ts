import { hostOf, withTwin } from '../../core/host.js';
import { addressKey, hostIn } from '../../core/navigation/addresses.js';
import { isByHttpsFirst, type Upgrade } from '../../core/navigation/upgrade.js';
import { type Allowance, type AllowanceCause, covers, edited, type Lifetime } from '../../core/policy/allowances.js';
import { fallsBack, type Lasts, lifetimeFor, pending } from '../../core/policy/consent.js';
import { refusal } from '../sentences.js';
import { allowancesIn } from '../settings/effective-settings.js';
import type { Store } from '../settings/store.js';
import type { WorkedSites } from '../settings/worked-sites.js';

/** A user's yes to HTTP for one address. Without `tabIds` it is for a form that opens a new tab each time. */
export interface Yes {
  url: string;
  lasts: Lasts;
  cause: AllowanceCause;
  tabIds?: number[];
}

/** Turns a yes into an allowance that is pending. `consent-checks.ts` then learns from HTTP's answer what it is worth. */
export class Consent {
  constructor(
    private readonly store: Store,
    private readonly workedSites: WorkedSites,
    private readonly isPrivate: boolean,
  ) {}

  /** For a yes that names none. */
  get usualLifetime(): Lasts {
    return this.isPrivate ? 'tab' : 'unused';
  }

  /** Whether nothing at all says that the host has HTTPS. A next try is one of a rule's or a listed host. */
  async isUnknown({ source, from, nextTries }: Upgrade): Promise<boolean> {
    return isByHttpsFirst(source) && nextTries.length === 0 && !(await this.workedSites.has(hostIn(from)));
  }

  /** The host and its port. The twin is left out if it is known to have HTTPS, as its own failure deserves the warning. */
  async reachOf(address: string): Promise<Pick<Allowance, 'host' | 'reach' | 'port' | 'twin'>> {
    const url = new URL(address);
    const host = hostOf(url);
    const twin = withTwin(host).find((name) => name !== host);
    const isKnown = !twin || this.store.state.knowsHttpsOf(twin) || (await this.workedSites.has(twin));
    return { host, reach: 'host', port: url.port, twin: !isKnown };
  }

  async sayYes({ url, lasts, cause, tabIds }: Yes): Promise<Allowance[]> {
    const { isPrivate } = this;
    if (!this.store.state.permits({ reach: 'host' })) throw refusal('errorLocked');
    if (isPrivate && lasts !== 'tab') throw refusal('errorPrivate');
    const reach = await this.reachOf(url);
    const add = (tabIds ?? [undefined]).map((tabId) =>
      pending({ ...reach, cause, isPrivate, lifetime: lifetimeFor(lasts, tabId!, Date.now()) }, tabId, Date.now()),
    );
    await this.edit({ add });
    return add;
  }

  /** How the tab may load an address that was asked about, if the user has answered that question since. */
  wayOn(tabId: number, url: string): 'plain' | 'secure-first' | undefined {
    const decision = this.store.state.policy(this.isPrivate).decide(url, undefined, tabId);
    if (decision.kind === 'leave')
      return ['exception', 'excluded-site'].includes(decision.reason) ? 'plain' : undefined;
    return this.fallbackFor(tabId, url) && 'secure-first';
  }

  /** For a load whose HTTPS has failed: whether an earlier yes lets it fall back without a question. */
  async letsFallBack(tabId: number, url: string): Promise<boolean> {
    const way = this.wayOn(tabId, url);
    if (way !== 'secure-first') return way === 'plain';
    const fallback = this.fallbackFor(tabId, url)!;
    // A private visit must leave no mark on what is stored.
    const lifetime: Lifetime = this.isPrivate ? { kind: 'tab', tabId } : fallback.lifetime;
    await this.edit({ add: [pending({ ...fallback, lifetime, isPrivate: this.isPrivate }, tabId, Date.now())] });
    return true;
  }

  /** The browser does not let the tab use HTTP there, so the yes is void. */
  withdraw(tabId: number, address: string): Promise<void> {
    const isVoid = (one: Allowance): boolean => one.lifetime.kind === 'pending' && covers(one, new URL(address), tabId);
    return this.edit({ remove: this.store.state.settings.allowances.filter(isVoid) });
  }

  /** For an unknown host, Chrome's question is the only one. So Upshift lets through the one load that a yes would send. */
  async stepAside(tabId: number, upgrade: Upgrade, isStillAsked: () => boolean): Promise<void> {
    if (!this.store.state.permits({ reach: 'address' }) || !(await this.isUnknown(upgrade))) return;
    const pass: Allowance = {
      host: hostIn(upgrade.from),
      reach: 'address',
      url: addressKey(upgrade.from),
      lifetime: { kind: 'tab', tabId },
      cause: 'failure',
      isPrivate: this.isPrivate,
    };
    await this.store.change((stored) => (isStillAsked() ? { allowances: [...allowancesIn(stored), pass] } : {}));
  }

  /** Chrome's question is gone. `sent` is the plain page that the tab asks for now, which Chrome sends only after a yes. */
  async stepBack(tabId: number, sent?: { address: string; method: string }): Promise<void> {
    const passes = allowancesIn((await this.store.settled()).stored).filter(
      ({ reach, lifetime }) => reach === 'address' && lifetime.kind === 'tab' && lifetime.tabId === tabId,
    );
    if (passes.length === 0) return;
    if (sent?.method === 'GET' && passes.some(({ url }) => url === addressKey(sent.address))) {
      await this.sayYes({ url: sent.address, lasts: this.usualLifetime, cause: 'failure', tabIds: [tabId] });
    }
    await this.edit({ remove: passes });
  }

  private fallbackFor(tabId: number, address: string): Allowance | undefined {
    const { allowances } = this.store.state.policy(this.isPrivate).settings;
    return allowances.find((one) => fallsBack(one) && covers(one, new URL(address), tabId));
  }

  private edit(change: Parameters<typeof edited>[1]): Promise<void> {
    return this.store.change((stored) => ({ allowances: edited(allowancesIn(stored), change) }));
  }
}
