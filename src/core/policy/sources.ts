import type { Lookup, Step } from '../engine/lookup.js';
import { DEPENDS, rulesetIn, shortcutIn, UPGRADES } from '../engine/shortcut.js';
import { isCrossSite } from '../registrable-domain.js';
import type { SiteList } from '../sites/site-list.js';
import { inSourceOrder, type SourceKind } from '../sources/order.js';
import { type Decision, type LayerStep, LEAVE, type RuleSource } from './decision.js';
import { type LayerInUse, RulesetSource, scopeTest } from './layer-in-use.js';
import { type HostList, PACKAGED_LAYER, sourceKindOf } from './layers.js';

/** Decides the URL that `lookup` has read, or gives undefined to pass it on. It notes in `steps` what it did. */
type Source = (lookup: Lookup, steps: LayerStep[] | undefined) => Decision | undefined;

const BY_SITES: RuleSource = { kind: 'sites' };

function byRulesets(layer: LayerInUse, isAsWritten: boolean): Source {
  return (lookup, steps) => {
    const own: Step[] | undefined = steps && [];
    const url = layer.isInScope(lookup) ? lookup.answer(layer.index, layer.choices, own) : undefined;
    if (own) for (const step of own) steps!.push({ ...step, layer: layer.id });
    if (url === undefined) return undefined;

    const shortcut = shortcutIn(lookup.hit);
    const source = new RulesetSource(layer, rulesetIn(lookup.hit));
    if (shortcut === UPGRADES || (lookup.port === '' && url === lookup.upgraded()))
      return { kind: 'upgrade', url, source };
    if (isAsWritten) return { kind: 'redirect', url, source };
    // A port that was asked for plain HTTP will not speak TLS.
    if (lookup.port !== '' && new URL(url).port === lookup.port) return LEAVE['custom-port'];
    if (shortcut === DEPENDS && !layer.mayLeaveSite && isCrossSite(lookup.host(), url)) return LEAVE['cross-site'];
    return { kind: 'redirect', url, source };
  };
}

function byWithdrawals(layer: LayerInUse): Source {
  return (lookup, steps) => {
    if (!layer.withdrawn!.has(lookup.host()) || !layer.isInScope(lookup)) return undefined;
    steps?.push({ kind: 'withdrawn', layer: layer.id });
    return LEAVE.withdrawn;
  };
}

/** The list leaves out the hosts of a ruleset that the user has switched, or the switch would do nothing. */
function bySiteList(sites: SiteList, layers: readonly LayerInUse[]): Source {
  const switched = layers.filter(({ hasSwitches }) => hasSwitches);
  return (lookup, steps) => {
    if (!sites.covers(lookup)) return undefined;
    if (switched.length > 0 && switched.some((layer) => layer.isSwitchedFor(lookup))) return undefined;
    steps?.push({ ...sites.stepFor(lookup), layer: PACKAGED_LAYER });
    return { kind: 'upgrade', url: lookup.upgraded(), source: BY_SITES };
  };
}

function byBloomList(list: HostList, layers: readonly LayerInUse[]): Source {
  const isInScope = scopeTest(list.scope);
  return (lookup) => {
    if (!list.has(lookup.host()) || !isInScope(lookup)) return undefined;
    // A ruleset knows its host better than a list does, even where it chose to leave a URL.
    if (layers.some((layer) => !layer.onlyAdds && layer.knows(lookup))) return undefined;
    if (lookup.port !== '' && lookup.port !== '443') return LEAVE['custom-port'];
    const source: RuleSource = { kind: 'list', layer: list.id };
    return { kind: lookup.port ? 'redirect' : 'upgrade', url: lookup.upgraded(), source };
  };
}

interface ChainOptions {
  sites?: SiteList | undefined;
  blooms?: readonly HostList[];
  /** Takes a rule's answer even if it leads to another site, or keeps a port. */
  isAsWritten?: boolean;
}

/** All that can decide a URL, for the extension, the library and the command alike. */
export class SourceChain {
  private readonly sources: Source[];

  constructor(layers: readonly LayerInUse[], { sites, blooms = [], isAsWritten = false }: ChainOptions) {
    const rulesOf = (kind: SourceKind): Source[] =>
      layers.filter((layer) => sourceKindOf(layer) === kind).map((layer) => byRulesets(layer, isAsWritten));
    this.sources = inSourceOrder({
      ownRules: rulesOf('ownRules'),
      channelRules: rulesOf('channelRules'),
      withdrawals: layers.filter(({ withdrawn }) => withdrawn).map(byWithdrawals),
      siteList: sites ? [bySiteList(sites, layers)] : [],
      packagedRules: rulesOf('packagedRules'),
      bloomLists: blooms.map((list) => byBloomList(list, layers)),
      addedRules: rulesOf('addedRules'),
    });
  }

  /** The first answer for the URL that `lookup` has read. */
  decide(lookup: Lookup, steps?: LayerStep[]): Decision {
    const { sources } = this;
    for (let i = 0; i < sources.length; i++) {
      const decision = sources[i]!(lookup, steps);
      if (decision) return decision;
    }
    return LEAVE['no-rule'];
  }
}
