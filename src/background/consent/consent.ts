import { hostOf, withTwin } from '../../core/host.js';
import { addressKey, hostIn } from '../../core/navigation/addresses.js';
import { isByHttpsFirst, type Upgrade } from '../../core/navigation/upgrade.js';
import { type Allowance, type AllowanceCause, covers, edited, type Lifetime } from '../../core/policy/allowances.js';
import { type Lasts, lifetimeFor, pending } from '../../core/policy/consent.js';
import { refusal } from '../commands/contract.js';
import { allowancesIn } from '../settings/effective-settings.js';
import type { Store } from '../settings/store.js';
import type { WorkedSites } from '../settings/worked-sites.js';

/** A tab whose kind of window is known. */
export interface KnownTab {
  tabId: number;
  isPrivate: boolean;
}

/** A user's yes to HTTP for one address. Without `tabIds` it is for a form that opens a new tab each time. */
export interface Yes {
  url: string;
  lasts: Lasts;
  cause: AllowanceCause;
  isPrivate: boolean;
  tabIds?: number[];
}

/** Turns a yes into an allowance that is pending. `proof.ts` then learns from HTTP's answer what it is worth. */
export class Consent {
  constructor(private readonly needs: { store: Store; workedSites: WorkedSites }) {}

  /** Whether nothing at all says that the host has HTTPS. A next try is one of a rule's or a listed host. */
  async isUnknown({ source, from, nextTries }: Upgrade): Promise<boolean> {
    return isByHttpsFirst(source) && nextTries.length === 0 && !(await this.needs.workedSites.has(hostIn(from)));
  }

  /** The host and its port. The twin is left out if it is known to have HTTPS, as its own failure deserves the warning. */
  async reachOf(address: string): Promise<Pick<Allowance, 'host' | 'reach' | 'port' | 'twin'>> {
    const url = new URL(address);
    const host = hostOf(url);
    const twin = withTwin(host).find((name) => name !== host);
    const isKnown = !twin || this.needs.store.state.knowsHttpsOf(twin) || (await this.needs.workedSites.has(twin));
    return { host, reach: 'host', port: url.port, twin: !isKnown };
  }

  async sayYes({ url, lasts, cause, isPrivate, tabIds }: Yes): Promise<Allowance[]> {
    if (!this.needs.store.state.permits({ reach: 'host' })) throw refusal('errorLocked');
    if (isPrivate && lasts !== 'tab') throw refusal('errorPrivate');
    const reach = await this.reachOf(url);
    const add = (tabIds ?? [undefined]).map((tabId) =>
      pending({ ...reach, cause, isPrivate, lifetime: lifetimeFor(lasts, tabId!, Date.now()) }, tabId, Date.now()),
    );
    await this.edit({ add });
    return add;
  }

  /** How the tab may load an address that was asked about, if the user has answered that question since. */
  wayOn({ tabId, isPrivate }: KnownTab, url: string): 'plain' | 'secure-first' | undefined {
    const decision = this.needs.store.state.policy(isPrivate).decide(url, undefined, tabId);
    if (decision.kind === 'leave')
      return ['exception', 'excluded-site'].includes(decision.reason) ? 'plain' : undefined;
    return this.fallbackFor({ tabId, isPrivate }, url) && 'secure-first';
  }

  /** For a load whose HTTPS has failed: whether an earlier yes lets it fall back without a question. */
  async letsFallBack(tab: KnownTab, url: string): Promise<boolean> {
    const way = this.wayOn(tab, url);
    if (way !== 'secure-first') return way === 'plain';
    const fallback = this.fallbackFor(tab, url)!;
    // A private visit must leave no mark on what is stored.
    const lifetime: Lifetime = tab.isPrivate ? { kind: 'tab', tabId: tab.tabId } : fallback.lifetime;
    await this.edit({ add: [pending({ ...fallback, lifetime, isPrivate: tab.isPrivate }, tab.tabId, Date.now())] });
    return true;
  }

  /** The browser does not let the tab use HTTP there, so the yes is void. */
  withdraw({ tabId }: KnownTab, address: string): Promise<void> {
    const isVoid = (one: Allowance): boolean => one.lifetime.kind === 'pending' && covers(one, new URL(address), tabId);
    return this.edit({ remove: this.needs.store.state.settings.allowances.filter(isVoid) });
  }

  /** For an unknown host, Chrome's question is the only one. So Upshift lets through the one load that a yes would send. */
  async stepAside({ tabId, isPrivate }: KnownTab, upgrade: Upgrade, isStillAsked: () => boolean): Promise<void> {
    if (!this.needs.store.state.permits({ reach: 'address' }) || !(await this.isUnknown(upgrade))) return;
    const [host, url] = [hostIn(upgrade.from), addressKey(upgrade.from)];
    const pass: Allowance = {
      host,
      reach: 'address',
      url,
      lifetime: { kind: 'tab', tabId },
      cause: 'failure',
      isPrivate,
    };
    await this.needs.store.change((stored) => (isStillAsked() ? { allowances: [...allowancesIn(stored), pass] } : {}));
  }

  /** Chrome's question is gone. `sent` is the plain page that the tab asks for now, which Chrome sends only after a yes. */
  async stepBack({ tabId, isPrivate }: KnownTab, sent?: { address: string; method: string }): Promise<void> {
    const passes = allowancesIn((await this.needs.store.settled()).stored).filter(
      ({ reach, lifetime }) => reach === 'address' && lifetime.kind === 'tab' && lifetime.tabId === tabId,
    );
    if (passes.length === 0) return;
    if (sent?.method === 'GET' && passes.some(({ url }) => url === addressKey(sent.address))) {
      const yes = { url: sent.address, cause: 'failure', isPrivate, tabIds: [tabId] } satisfies Partial<Yes>;
      await this.sayYes({ ...yes, lasts: isPrivate ? 'tab' : 'unused' });
    }
    await this.edit({ remove: passes });
  }

  private fallbackFor({ tabId, isPrivate }: KnownTab, address: string): Allowance | undefined {
    const { allowances } = this.needs.store.state.policy(isPrivate).settings;
    return allowances.find((one) => one.reach === 'fallback' && covers(one, new URL(address), tabId));
  }

  private edit(change: Parameters<typeof edited>[1]): Promise<void> {
    return this.needs.store.change((stored) => ({ allowances: edited(allowancesIn(stored), change) }));
  }
}
