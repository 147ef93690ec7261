import type { Lookup } from '../engine/lookup.js';
import { isWithinAny } from '../host.js';
import type { HostSet } from '../sites/host-set.js';
import { type Decision, LEAVE, type RuleSource } from './decision.js';
import { DomainHints } from './domain-hints.js';
import type { LayerInUse } from './layer-in-use.js';
import { NOT_PUBLIC } from './local-hosts.js';
import { hasPublicEnding } from './public-hosts.js';

const BY_TRY: RuleSource = { kind: 'try' };

/** At the level "All sites", a page that no source upgrades is tried over HTTPS, unless something speaks against that. */
export function theTry(
  layers: readonly LayerInUse[],
  knownHttp: HostSet | undefined,
  exempt: ReadonlySet<string>,
): (lookup: Lookup) => Decision {
  const hints = new DomainHints([...NOT_PUBLIC, ...exempt]);
  return (lookup) => {
    const { labels } = lookup;
    const mayBeSpared = hints.mayHold(labels);
    if (!hasPublicEnding(labels) || (mayBeSpared && isWithinAny(lookup.host(), NOT_PUBLIC))) return LEAVE.local;
    if (lookup.port !== '') return LEAVE['custom-port'];
    if (mayBeSpared && isWithinAny(lookup.host(), exempt)) return LEAVE.exempt;
    if (knownHttp?.has(labels)) return LEAVE['known-http'];
    for (const layer of layers) if (!layer.onlyAdds && layer.rulesOut(lookup)) return LEAVE['ruled-out'];
    return { kind: 'upgrade', url: lookup.upgraded(), source: BY_TRY };
  };
}
