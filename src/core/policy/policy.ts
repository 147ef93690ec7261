import { ensure } from '../collections.js';
import { Lookup, type Step } from '../engine/lookup.js';
import { parseUrl } from '../engine/url.js';
import { DEPENDS, rulesetIn, UPGRADES, shortcutIn } from '../engine/shortcut.js';
import { hostOf, isWithinAny, withTwin } from '../host.js';
import type { RulesetLabel } from '../rulesets/ruleset.js';
import type { SiteList } from '../sites/site-list.js';
import { type Decision, type LayerStep, LEAVE, type RuleSource } from './decision.js';
import { isLocalHost, isPortalProbe, mayBePortalProbe } from './exemptions.js';
import { LayerInUse, RulesetSource, scopeTest } from './layer-in-use.js';
import { type HostList, type Layer, PACKAGED_LAYER, type Switches, whyOff } from './layers.js';
import { isCrossSite } from '../registrable-domain.js';

/** Plain HTTP for one host and its `www.` twin: everywhere, or in one tab. */
export interface HostException {
  host: string;
  tabId?: number | undefined;
}

export interface PolicySettings {
  enabled: boolean;
  httpsOnly: boolean;
  crossSite: boolean;
  mixedContent: boolean;
  siteList: boolean;
  switches: Switches;
  exclusions: readonly string[];
  exceptions: readonly HostException[];
  /** Sites on which HTTPS-only mode is off. */
  httpsOnlyExempt: readonly string[];
}

export const DEFAULT_POLICY = {
  enabled: true,
  httpsOnly: false,
  crossSite: false,
  mixedContent: false,
  siteList: true,
  switches: {},
  exclusions: [],
  exceptions: [],
  httpsOnlyExempt: [],
} satisfies PolicySettings;

/** What can upgrade a host besides rulesets. */
export interface HostLists {
  sites?: SiteList | undefined;
  blooms?: readonly HostList[];
}

const BY_SITES: RuleSource = { kind: 'sites' };
const BY_HTTPS_ONLY: RuleSource = { kind: 'https-only' };

/** The rules' answer and the settings together: the same in both browsers. */
export class Policy {
  private readonly lookup = new Lookup();
  private readonly exclusions: ReadonlySet<string>;
  private readonly exempt: ReadonlySet<string>;
  /** For each host, the tabs in which it may stay plain; undefined stands for all. */
  private readonly exceptions = new Map<string, (number | undefined)[]>();
  private readonly inUse: LayerInUse[];
  /** The layers that outrank the site list, and the packaged one, which does not. */
  private readonly above: LayerInUse[];
  private readonly packaged: LayerInUse | undefined;
  private readonly switched: LayerInUse[];
  private readonly withdrawing: LayerInUse[];
  private readonly sites: SiteList | undefined;
  private readonly blooms: { list: HostList; isInScope(lookup: Lookup): boolean }[];

  constructor(
    readonly settings: PolicySettings,
    readonly layers: readonly Layer[],
    { sites, blooms = [] }: HostLists = {},
  ) {
    this.exclusions = new Set(settings.exclusions);
    this.exempt = new Set(settings.httpsOnlyExempt);
    for (const { host, tabId } of settings.exceptions)
      for (const name of withTwin(host)) ensure(this.exceptions, name, () => []).push(tabId);
    this.inUse = layers.map((layer) => new LayerInUse(layer, settings));
    this.above = this.inUse.filter(({ id }) => id !== PACKAGED_LAYER);
    this.packaged = this.inUse.find(({ id }) => id === PACKAGED_LAYER);
    this.switched = this.inUse.filter(({ hasSwitches }) => hasSwitches);
    this.withdrawing = this.inUse.filter(({ withdrawn }) => withdrawn);
    this.sites = settings.siteList ? sites : undefined;
    this.blooms = blooms.map((list) => ({ list, isInScope: scopeTest(list.scope) }));
  }

  isExcluded(host: string): boolean {
    return isWithinAny(host, this.exclusions);
  }

  whyOff(layer: string, ruleset: RulesetLabel): string | undefined {
    return whyOff(layer, ruleset, this.settings.switches, this.settings.mixedContent);
  }

  /** `topHost` is the host of the tab's page; leave it out for a request that loads that page. */
  decide(address: string, topHost?: string, tabId?: number): Decision {
    if (!this.settings.enabled) return LEAVE.off;
    const { lookup } = this;
    if (!lookup.read(address)) return this.decideSocket(address, topHost, tabId);
    if (this.exclusions.size > 0 || this.exceptions.size > 0) {
      const spared = this.byUser(lookup.host(), topHost, tabId);
      if (spared) return spared;
    }
    if (mayBePortalProbe(lookup.labels) && isPortalProbe(new URL(address).href, lookup.host()))
      return LEAVE['portal-probe'];
    const decision = this.byRules(undefined);
    if (decision.kind !== 'leave' || !this.isStrict(topHost)) return decision;
    return { kind: 'upgrade', url: new URL(address).href.replace(':', 's:'), source: BY_HTTPS_ONLY };
  }

  /** What each ruleset and list made of the URL, up to the first that rewrote it. */
  steps(address: string): LayerStep[] {
    const steps: LayerStep[] = [];
    if (this.lookup.read(address)) this.byRules(steps);
    return steps;
  }

  private byUser(host: string, topHost: string | undefined, tabId: number | undefined): Decision | undefined {
    if (this.isExcluded(topHost ?? host)) return LEAVE['excluded-site'];
    return this.exceptions.get(host)?.some((tab) => tab === undefined || tab === tabId) ? LEAVE.exception : undefined;
  }

  /** Whether HTTPS-only mode holds for a request. */
  private isStrict(topHost: string | undefined, known?: string): boolean {
    if (!this.settings.httpsOnly) return false;
    const host = known ?? this.lookup.host();
    return !isLocalHost(host) && !isWithinAny(host, this.exempt) && !isWithinAny(topHost ?? '', this.exempt);
  }

  /** No rule concerns `ws:`, but HTTPS-only mode does. */
  private decideSocket(address: string, topHost: string | undefined, tabId: number | undefined): Decision {
    const url = /^https:/.test(address) ? undefined : parseUrl(address);
    if (url?.protocol !== 'ws:' && url?.protocol !== 'http:') return LEAVE['not-http'];
    const host = hostOf(url);
    const spared = this.byUser(host, topHost, tabId) ?? (isPortalProbe('', host) && LEAVE['portal-probe']);
    if (spared || !this.isStrict(topHost, host)) return spared || LEAVE['not-http'];
    return { kind: 'upgrade', url: url.href.replace(':', 's:'), source: BY_HTTPS_ONLY };
  }

  private byRules(steps: LayerStep[] | undefined): Decision {
    const { lookup, above, sites, packaged } = this;
    for (let i = 0; i < above.length; i++) {
      const decision = this.byLayer(above[i]!, steps);
      if (decision) return decision;
    }
    if (this.withdrawing.length > 0 && this.isWithdrawn(steps)) return LEAVE.withdrawn;
    if (
      sites?.covers(lookup) &&
      (this.switched.length === 0 || !this.switched.some((layer) => layer.isSwitchedFor(lookup)))
    ) {
      steps?.push({ ...sites.stepFor(lookup), layer: PACKAGED_LAYER });
      return { kind: 'upgrade', url: lookup.upgraded(), source: BY_SITES };
    }
    return (
      (packaged && this.byLayer(packaged, steps)) ?? (this.blooms.length > 0 ? this.byBloomLists() : LEAVE['no-rule'])
    );
  }

  private byLayer(layer: LayerInUse, steps: LayerStep[] | undefined): Decision | undefined {
    const { lookup } = this;
    const own: Step[] | undefined = steps && [];
    const url = layer.isInScope(lookup) ? lookup.answer(layer.index, layer.choices, own) : undefined;
    if (own) for (const step of own) steps!.push({ ...step, layer: layer.id });
    if (url === undefined) return undefined;

    const shortcut = shortcutIn(lookup.hit);
    const source = new RulesetSource(layer, rulesetIn(lookup.hit));
    if (shortcut === UPGRADES || (lookup.port === '' && url === lookup.upgraded()))
      return { kind: 'upgrade', url, source };
    // A port that was asked for plain HTTP will not speak TLS.
    if (lookup.port !== '' && new URL(url).port === lookup.port) return LEAVE['custom-port'];
    if (shortcut === DEPENDS && !layer.mayLeaveSite && isCrossSite(lookup.host(), url)) return LEAVE['cross-site'];
    return { kind: 'redirect', url, source };
  }

  private isWithdrawn(steps: LayerStep[] | undefined): boolean {
    const host = this.lookup.host();
    const by = this.withdrawing.find((layer) => layer.withdrawn!.has(host) && layer.isInScope(this.lookup));
    if (by) steps?.push({ kind: 'withdrawn', layer: by.id });
    return by !== undefined;
  }

  private byBloomLists(): Decision {
    const { lookup } = this;
    const host = lookup.host();
    const bloom = this.blooms.find(({ list, isInScope }) => list.has(host) && isInScope(lookup));
    // A ruleset knows its host better than a list does, even where it chose to leave a URL.
    if (!bloom || this.inUse.some((layer) => layer.knows(lookup))) return LEAVE['no-rule'];
    if (lookup.port !== '' && lookup.port !== '443') return LEAVE['custom-port'];
    return {
      kind: lookup.port ? 'redirect' : 'upgrade',
      url: lookup.upgraded(),
      source: { kind: 'list', layer: bloom.list.id },
    };
  }
}
