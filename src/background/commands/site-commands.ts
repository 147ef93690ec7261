import { unique } from '../../core/collections.js';
import { isWithin, siteFromInput } from '../../core/host.js';
import { isPublicSuffix } from '../../core/public-suffixes.js';
import { allowEverywhere, allowInTab, tabExceptionsKey, without } from '../storage/exceptions.js';
import type { Change, Store } from '../storage/store.js';
import { type Caller, type Handlers, refusal } from './contract.js';

type SiteCommand =
  'exclude' | 'removeExclusion' | 'includeHost' | 'addException' | 'removeException' | 'setHttpsOnlyFor';

/** The ways out of an upgrade: exclusions, exceptions, and HTTPS-only mode off for a site. */
export function siteCommands(store: Store): Pick<Handlers, SiteCommand> {
  const removeExclusions = (isGone: (site: string) => boolean, { isPrivate, maySave }: Caller): Promise<void> =>
    store.change(({ stored, session, managed }): Change => {
      const kept = (sites: string[]): string[] => sites.filter((site) => !isGone(site));
      if (managed.exclusions.some(isGone)) throw refusal('errorLocked');
      if (!maySave && (stored.excludedSites.some(isGone) || session.sites.some(isGone))) throw refusal('errorPrivate');
      return {
        session: { sites: kept(session.sites), ...(isPrivate && { privateSites: kept(session.privateSites) }) },
        ...(stored.excludedSites.some(isGone) && { settings: { excludedSites: kept(stored.excludedSites) } }),
      };
    });

  return {
    async exclude({ sites: typed, until }, { maySave }) {
      const sites = unique(typed.map(siteFromInput));
      const tooWide = sites.find(isPublicSuffix);
      if (tooWide) throw refusal('errorTooWide', tooWide);
      await store.change(({ stored, session, managed }) => {
        if (!managed.allows.exclusions) throw refusal('errorLocked');
        if (!maySave) return { session: { privateSites: unique([...session.privateSites, ...sites]) } };
        if (until === 'session') return { session: { sites: unique([...session.sites, ...sites]) } };
        return { settings: { excludedSites: unique([...stored.excludedSites, ...sites]) } };
      });
      return sites;
    },
    removeExclusion: ({ site }, caller) => removeExclusions((other) => other === site, caller),
    includeHost: ({ host }, caller) => removeExclusions((site) => isWithin(host, site), caller),

    addException: (input, { isPrivate, maySave }) =>
      store.change((facts) => {
        const host = siteFromInput(input.host);
        if (!facts.managed.allows.exceptions) throw refusal('errorLocked');
        if (input.until === 'tab') return allowInTab(facts, { host, tabId: input.tabId }, isPrivate);
        if (!maySave) throw refusal('errorPrivate');
        return allowEverywhere(facts, host, input.until);
      }),

    removeException: ({ host }, { isPrivate, maySave }) =>
      store.change(({ stored, session }) => {
        const exceptions = without(stored.exceptions, host);
        const isStored = exceptions.length < stored.exceptions.length;
        if (!maySave && isStored) throw refusal('errorPrivate');
        const key = tabExceptionsKey(isPrivate);
        return { session: { [key]: without(session[key], host) }, ...(isStored && { settings: { exceptions } }) };
      }),

    setHttpsOnlyFor: ({ site: typed, on }) =>
      store.change(({ stored: { httpsOnlyExempt: sites }, managed }) => {
        const site = siteFromInput(typed);
        if (!on && !managed.allows.exceptions) throw refusal('errorLocked');
        return {
          settings: {
            httpsOnlyExempt: on ? sites.filter((other) => !isWithin(site, other)) : unique([...sites, site]),
          },
        };
      }),
  };
}
