import { hostIn } from '../../core/navigation/addresses.js';
import type { Arrival, Upgrade } from '../../core/navigation/events.js';
import { isGuess } from '../../core/navigation/upgrade.js';
import { allowEverywhere, allowInTab, dropProvisional, dueForRenewal } from '../storage/exceptions.js';
import type { Facts } from '../storage/snapshot.js';
import type { Change, Store } from '../storage/store.js';
import { WorkedSites } from '../storage/worked-sites.js';
import type { TabIdentity } from './requests.js';
import type { TabRecords } from './tab-records.js';

/** What Upshift learns of hosts that no source knows: that their HTTPS works, or that the user goes on over HTTP. */
export class UnknownHosts {
  readonly workedSites: WorkedSites;

  constructor(private readonly needs: { store: Store; tabs: TabRecords }) {
    this.workedSites = new WorkedSites(needs.store);
  }

  async remember({ upgrade, movedTo }: Arrival): Promise<void> {
    if (isGuess(upgrade.source) && !movedTo && this.needs.store.state.settings.rememberSites)
      await this.workedSites.add(hostIn(upgrade.from));
  }

  /** Whether nothing at all says that the host has HTTPS. A next try is one of a rule's or a listed host. */
  async isUnknown({ source, from, nextTries }: Upgrade): Promise<boolean> {
    return isGuess(source) && nextTries.length === 0 && !(await this.workedSites.has(hostIn(from)));
  }

  renewException(tab: TabIdentity, visited: string): void {
    const { store, tabs } = this.needs;
    if (tabs.isPrivate(tab) || !dueForRenewal(store.state.facts, visited)) return;
    const renew = (facts: Facts): Change => {
      const host = dueForRenewal(facts, visited);
      return host ? allowEverywhere(facts, host, 'unused') : {};
    };
    store.change(renew).catch(console.warn);
  }

  /** For an unknown host, the browser's question is the only one: Upshift steps aside in that tab, and keeps a yes. */
  async followQuestion(tab: TabIdentity, upgrade: Upgrade, outcome: 'open' | 'accepted' | 'dropped'): Promise<void> {
    const { store, tabs } = this.needs;
    const [tabId, isPrivate, host] = [tab.tabId, tabs.isPrivate(tab), hostIn(upgrade.from)];
    if (!(await this.isUnknown(upgrade)) || !store.state.facts.managed.allows.exceptions) return;
    await store.change((facts) => {
      if (outcome === 'dropped') return dropProvisional(facts, tabId, isPrivate);
      if (outcome === 'accepted' && !isPrivate) return allowEverywhere(facts, host, 'unused');
      return allowInTab(facts, { host, tabId, isProvisional: outcome === 'open' }, isPrivate);
    });
  }
}
