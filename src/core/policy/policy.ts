import { ensure } from '../collections.js';
import { upgradeScheme } from '../engine/body.js';
import { type Step, trace } from '../engine/lookup.js';
import { type HttpUrl, parseUrl, toHttpUrl, withCredentials } from '../engine/url.js';
import { hostOf, selfAndParents } from '../host.js';
import { Pattern } from '../patterns/pattern.js';
import { isCrossSite, keepsCustomPort } from './answers.js';
import { isLocalHost, isPortalProbe } from './exemptions.js';
import { type HostList, type Layer, type Switches, USER_LAYER, whyOff } from './layers.js';
import type { RulesetLabel } from '../rulesets/ruleset.js';

export interface PolicySettings {
  enabled: boolean;
  httpsOnly: boolean;
  crossSite: boolean;
  mixedContent: boolean;
  switches: Switches;
  exclusions: readonly string[];
}

export const DEFAULT_POLICY = {
  enabled: true,
  httpsOnly: false,
  crossSite: false,
  mixedContent: false,
  switches: {},
  exclusions: [],
} satisfies PolicySettings;

export type RuleSource =
  { kind: 'ruleset'; layer: string; name: string } | { kind: 'list'; layer: string } | { kind: 'https-only' };

export type LeaveReason =
  'off' | 'not-http' | 'excluded-site' | 'portal-probe' | 'no-rule' | 'cross-site' | 'custom-port';

/** What to do with one request. An `upgrade` changes only the scheme. */
export type Decision =
  { kind: 'leave'; reason: LeaveReason } | { kind: 'upgrade' | 'redirect'; url: string; source: RuleSource };

export type LayerStep = Step & { layer: string };

const leave = (reason: LeaveReason): Decision => ({ kind: 'leave', reason });

/** The rules' answer and the settings together: the same in both browsers. */
export class Policy {
  private readonly exclusions: ReadonlySet<string>;
  private readonly scopes = new Map<string, Pattern>();

  constructor(
    readonly settings: PolicySettings,
    readonly layers: readonly Layer[],
    readonly lists: readonly HostList[] = [],
  ) {
    this.exclusions = new Set(settings.exclusions);
  }

  isExcluded(host: string): boolean {
    return this.exclusions.size > 0 && selfAndParents(host).some((name) => this.exclusions.has(name));
  }

  whyOff(layer: string, ruleset: RulesetLabel): string | undefined {
    return whyOff(layer, ruleset, this.settings.switches, this.settings.mixedContent);
  }

  /** `topHost` is the host of the tab's page; leave it out for a request that loads that page. */
  decide(address: string, topHost?: string): Decision {
    if (!this.settings.enabled) return leave('off');
    const request = parseUrl(address);
    if (request.protocol !== 'http:' && request.protocol !== 'ws:') return leave('not-http');
    const host = hostOf(request);
    if (this.isExcluded(topHost ?? host)) return leave('excluded-site');
    if (isPortalProbe(request.href, host)) return leave('portal-probe');

    const url = toHttpUrl(request);
    const decision = url ? this.byRules(request, url) : leave('not-http');
    if (decision.kind !== 'leave' || !this.settings.httpsOnly || isLocalHost(host)) return decision;
    return { kind: 'upgrade', url: request.href.replace(':', 's:'), source: { kind: 'https-only' } };
  }

  /** What each ruleset made of the URL, up to the first that rewrote it. */
  steps(url: HttpUrl): LayerStep[] {
    const steps: LayerStep[] = [];
    for (const layer of this.layers) {
      if (!this.inScope(layer, url)) continue;
      for (const step of trace(layer.lookup, url, (label) => this.whyOff(layer.id, label)))
        steps.push({ ...step, layer: layer.id });
      if (steps.at(-1)?.kind === 'rewritten') break;
    }
    return steps;
  }

  private byRules(request: URL, url: HttpUrl): Decision {
    const steps = this.steps(url);
    const last = steps.at(-1);
    if (last?.kind === 'rewritten') {
      return this.vet(request, url, last.answer, { kind: 'ruleset', layer: last.layer, name: last.ruleset });
    }
    // A ruleset knows its host better than a list does, even where it chose to leave a URL.
    const list =
      steps.every((step) => step.kind === 'off') &&
      this.lists.find((one) => one.has(url.host) && this.inScope(one, url));
    return list ? this.vet(request, url, upgraded(url), { kind: 'list', layer: list.id }) : leave('no-rule');
  }

  private vet(request: URL, url: HttpUrl, answer: string, source: RuleSource & { layer: string }): Decision {
    const target = new URL(answer);
    if (keepsCustomPort(request, target)) return leave('custom-port');
    if (!this.settings.crossSite && source.layer !== USER_LAYER && isCrossSite(url.host, target))
      return leave('cross-site');
    return { kind: answer === upgraded(url) && !request.port ? 'upgrade' : 'redirect', url: answer, source };
  }

  private inScope({ scope }: Layer | HostList, url: HttpUrl): boolean {
    return !scope || ensure(this.scopes, scope, () => new Pattern(scope)).surelyMatches(url.href);
  }
}

function upgraded(url: HttpUrl): string {
  return withCredentials(upgradeScheme(url.href), url.credentials);
}
