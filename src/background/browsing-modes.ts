import type { Policy } from '../core/policy/policy.js';
import { Consent } from './consent/consent.js';
import { ConsentChecks } from './consent/consent-checks.js';
import type { Store } from './settings/store.js';
import type { WorkedSites } from './settings/worked-sites.js';
import { type Memory, sessionMemory } from './storage/memory.js';
import type { Stats } from './storage/statistics.js';

/**
 * Normal or private browsing. That is decided once, where an event or a command comes in. All later code gets its policy,
 * its consent, its memory and its counters from here, and a private window's leave no trace.
 */
export interface BrowsingMode {
  isPrivate: boolean;
  policy(): Policy;
  consent: Consent;
  checks: ConsentChecks;
  /** Where the records of its tabs outlast a sleep of the background. */
  memory: Memory;
  count(host: string, count?: number): void;
  rememberWorked(host: string): Promise<void>;
}

export interface BrowsingModes {
  /** Those that this background serves. */
  served: BrowsingMode[];
  /** What is not known to be normal counts as private. */
  of(incognito: boolean | undefined): BrowsingMode;
}

export function browsingModes(store: Store, stats: Stats, workedSites: WorkedSites): BrowsingModes {
  const { servesNormal, servesPrivate, privateMemory } = store.platform;
  const shared = (isPrivate: boolean): Pick<BrowsingMode, 'isPrivate' | 'policy' | 'consent' | 'checks'> => ({
    isPrivate,
    policy: () => store.state.policy(isPrivate),
    consent: new Consent(store, workedSites, isPrivate),
    checks: new ConsentChecks(store, isPrivate),
  });
  const normal: BrowsingMode = {
    ...shared(false),
    memory: sessionMemory('normal/'),
    count: (host, count) => void stats.count(host, count).catch(console.error),
    rememberWorked: (host) => workedSites.add(host),
  };
  const incognito: BrowsingMode = {
    ...shared(true),
    memory: privateMemory,
    count: () => undefined,
    rememberWorked: async () => undefined,
  };
  return {
    served: [...(servesNormal ? [normal] : []), ...(servesPrivate ? [incognito] : [])],
    of: (isIncognito = servesPrivate) => (isIncognito || !servesNormal ? incognito : normal),
  };
}
