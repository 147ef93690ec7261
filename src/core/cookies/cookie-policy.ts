import { ensure } from '../collections.js';
import { type Active, Planner } from '../dnr/plan/planner.js';
import { type Candidate, candidatesOf } from '../engine/lookup.js';
import { isWithin } from '../host.js';
import { Pattern } from '../patterns/pattern.js';
import { hostsWith, namesOf } from '../policy/allowances.js';
import { mayLeaveSite } from '../policy/layers.js';
import type { Policy } from '../policy/policy.js';
import { isPortalProbe } from '../policy/levels.js';

export interface Cookie {
  name: string;
  /** With a leading dot if the cookie is also sent to subdomains. */
  domain: string;
}

/** Which cookies `<securecookie>` rules may mark Secure under one policy. */
export class CookiePolicy {
  private readonly planner = new Planner();
  private readonly patterns = new Map<string, Pattern>();
  private readonly fullyUpgraded = new Map<string, boolean>();

  constructor(private readonly policy: Policy) {}

  shouldSecure({ name, domain }: Cookie): boolean {
    const matches = (source: string, text: string): boolean =>
      ensure(this.patterns, source, () => new Pattern(source)).surelyMatches(text);
    const rules = this.active(domain.replace(/^\./, '')).flatMap(({ ruleset }) => ruleset.secureCookies);
    if (!rules.some((rule) => matches(rule.host, domain) && matches(rule.name, name))) return false;
    return ensure(this.fullyUpgraded, domain, () => this.isFullyUpgraded(domain));
  }

  /** A Secure cookie is withheld from plain HTTP, so every host that gets it must be rid of plain HTTP. */
  private isFullyUpgraded(domain: string): boolean {
    const { policy } = this;
    const host = domain.replace(/^\./, '');
    if (!policy.settings.enabled || policy.isExcluded(host) || isPortalProbe('', host, true)) return false;
    const gets = (name: string): boolean => (host === domain ? name === host : isWithin(name, host));
    const { allowances } = policy.settings;
    if (allowances.some((one) => one.reach !== 'guesses' && namesOf(one).some(gets))) return false;
    if (hostsWith(allowances, 'domain').some((name) => isWithin(host, name))) return false;
    if (policy.layers.some(({ withdrawn = [] }) => [...withdrawn].some(gets))) return false;
    if (!this.upgradesAll(host)) return false;
    if (host === domain) return true;
    if (!this.upgradesAll(`*.${host}`)) return false;
    return policy.layers.every(({ index }) =>
      index
        .targets()
        .filter(gets)
        .every((target) => this.upgradesAll(target)),
    );
  }

  private upgradesAll(target: string): boolean {
    const { crossSite } = this.policy.settings;
    const actives = this.active(target).map(({ ruleset, ...layer }) => ({
      ...layer,
      ruleset: { ...ruleset.body, name: ruleset.name },
    }));
    const { plan, namedHosts } = this.planner.plan(target, actives);
    const upgrades = plan.every(
      ({ action }) => action.kind === 'upgrade' || ('to' in action && (crossSite || !action.crossSite)),
    );
    return upgrades && namedHosts.every((host) => this.upgradesAll(host));
  }

  private active(target: string): (Omit<Active, 'ruleset'> & { ruleset: Candidate })[] {
    return this.policy.layers.flatMap((layer) =>
      candidatesOf(layer.index, target)
        .filter((ruleset) => this.policy.whyOff(layer.id, ruleset) === undefined)
        .map((ruleset) => ({ ruleset, trusted: mayLeaveSite(layer), scope: layer.scope })),
    );
  }
}
