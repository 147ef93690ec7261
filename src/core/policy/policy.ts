import { Lookup } from '../engine/lookup.js';
import { parseUrl } from '../engine/url.js';
import { hostOf, isWithinAny } from '../host.js';
import type { RulesetLabel } from '../rulesets/ruleset.js';
import type { SiteList } from '../sites/site-list.js';
import { type Allowance, AllowanceIndex } from './allowances.js';
import { type Decision, isPackagedRedirect, type LayerStep, LEAVE, type RuleSource } from './decision.js';
import { DomainHints } from './domain-hints.js';
import { HttpsFirst } from './https-first.js';
import { isPortalProbe, type Level, PROBE_HOSTS } from './levels.js';
import { isLocalHost } from './local-hosts.js';
import { LayerInUse } from './layer-in-use.js';
import { type HostList, type Layer, type Switches, whyOff } from './layers.js';
import { SourceChain } from './sources.js';

export interface PolicySettings {
  enabled: boolean;
  level: Level;
  allowances: readonly Allowance[];
  crossSite: boolean;
  mixedContent: boolean;
  siteList: boolean;
  switches: Switches;
}

/** The sources alone, with nothing switched. */
export const DEFAULT_POLICY: PolicySettings = {
  enabled: true,
  level: 'known',
  allowances: [],
  crossSite: false,
  mixedContent: false,
  siteList: true,
  switches: {},
};

/** What can upgrade a host besides rulesets. */
export interface HostLists {
  sites?: SiteList | undefined;
  blooms?: readonly HostList[];
}

const BY_TRY: RuleSource = { kind: 'try' };
const BY_HTTPS_ONLY: RuleSource = { kind: 'https-only' };

/** The rules' answer and the settings together: the same in both browsers. */
export class Policy {
  private readonly lookup = new Lookup();
  private readonly allowed: AllowanceIndex;
  /** For the hosts that may be spared before any source is asked. */
  private readonly spared: DomainHints;
  private readonly sources: SourceChain;
  private readonly httpsFirst: HttpsFirst | undefined;
  /** A page's requests come together, so the last page is remembered. */
  private lastPage = { host: '', isExcluded: false };

  constructor(
    readonly settings: PolicySettings,
    readonly layers: readonly Layer[],
    { sites, blooms = [] }: HostLists = {},
  ) {
    this.allowed = new AllowanceIndex(settings.allowances);
    this.spared = new DomainHints([...this.allowed.domains, ...PROBE_HOSTS]);
    const inUse = layers.map((layer) => new LayerInUse(layer, settings));
    const list = settings.siteList ? sites : undefined;
    this.sources = new SourceChain(inUse, { sites: list, blooms });
    if (settings.level !== 'known') this.httpsFirst = new HttpsFirst(inUse, list?.knownHttp, this.allowed.exempt);
  }

  /** Whether the decision on a part can depend on the page that it is for. */
  get dependsOnPage(): boolean {
    return this.allowed.sites.size > 0 || this.settings.level === 'strict';
  }

  isExcluded(host: string): boolean {
    return this.allowed.isExcluded(host);
  }

  /** Whether the site list upgrades the host, with nothing in its way. */
  isListed(host: string): boolean {
    const decision = this.decide(`http://${host}/`, '');
    return decision.kind !== 'leave' && decision.source.kind === 'sites';
  }

  whyOff(layer: string, ruleset: RulesetLabel): string | undefined {
    return whyOff(layer, ruleset, this.settings.switches, this.settings.mixedContent);
  }

  /** `topHost` is the host of the tab's page; leave it out for a request that loads that page. */
  decide(address: string, topHost?: string, tabId?: number, method = 'GET'): Decision {
    if (!this.settings.enabled) return LEAVE.off;
    const { lookup } = this;
    if (!lookup.read(address)) return this.decideSocket(address, topHost, tabId);
    if (topHost !== undefined && this.isPageExcluded(topHost)) return LEAVE['excluded-site'];
    const spared = this.spared.mayHold(lookup.labels) && this.whySpared(address, topHost, tabId, method);
    if (spared) return spared;
    const decision = this.sources.decide(lookup);
    const httpsFirst = topHost === undefined && method === 'GET' ? this.httpsFirst : undefined;
    const isAllSites = this.settings.level === 'all';
    if (httpsFirst && isPackagedRedirect(decision) && !httpsFirst.objectionToAddress(lookup)) {
      const source = isAllSites ? BY_TRY : BY_HTTPS_ONLY;
      return { kind: 'upgrade', url: lookup.upgraded(), source, nextTry: decision.url };
    }
    if (decision.kind !== 'leave') return decision;
    if (httpsFirst && isAllSites && decision.reason !== 'withdrawn')
      return httpsFirst.objectionTo(lookup) ?? { kind: 'upgrade', url: lookup.upgraded(), source: BY_TRY };
    if (!this.isStrict(topHost)) return decision;
    return { kind: 'upgrade', url: new URL(address).href.replace(':', 's:'), source: BY_HTTPS_ONLY };
  }

  /** What each ruleset and list made of the URL, up to the first that rewrote it. */
  steps(address: string): LayerStep[] {
    const steps: LayerStep[] = [];
    if (this.lookup.read(address)) this.sources.decide(this.lookup, steps);
    return steps;
  }

  private isPageExcluded(host: string): boolean {
    if (host !== this.lastPage.host) this.lastPage = { host, isExcluded: this.isExcluded(host) };
    return this.lastPage.isExcluded;
  }

  private whySpared(address: string, topHost: string | undefined, tabId?: number, method = ''): Decision | undefined {
    const url = new URL(address);
    const [host, isPage] = [hostOf(url), topHost === undefined];
    if (this.isExcluded(topHost ?? host)) return LEAVE['excluded-site'];
    if (this.allowed.spares(url, tabId, isPage && method === 'GET')) return LEAVE.exception;
    return isPortalProbe(url.href, host, isPage) ? LEAVE['portal-probe'] : undefined;
  }

  /** Whether the level "Strict" holds for a request. */
  private isStrict(topHost: string | undefined, known?: string): boolean {
    if (this.settings.level !== 'strict') return false;
    const [host, { exempt }] = [known ?? this.lookup.host(), this.allowed];
    return !isLocalHost(host) && !isWithinAny(host, exempt) && !isWithinAny(topHost ?? '', exempt);
  }

  /** No rule concerns `ws:`, but the level "Strict" does. */
  private decideSocket(address: string, topHost: string | undefined, tabId: number | undefined): Decision {
    const url = /^https:/.test(address) ? undefined : parseUrl(address);
    if (url?.protocol !== 'ws:' && url?.protocol !== 'http:') return LEAVE['not-http'];
    const host = hostOf(url);
    const spared = this.whySpared(address, topHost, tabId);
    if (spared || !this.isStrict(topHost, host)) return spared ?? LEAVE['not-http'];
    return { kind: 'upgrade', url: url.href.replace(':', 's:'), source: BY_HTTPS_ONLY };
  }
}
