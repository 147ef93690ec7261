import type { Lookup } from '../engine/lookup.js';
import { isWithinAny } from '../host.js';
import type { HostSet } from '../sites/host-set.js';
import { type Decision, LEAVE } from './decision.js';
import { DomainHints } from './domain-hints.js';
import type { LayerInUse } from './layer-in-use.js';
import { NOT_PUBLIC } from './local-hosts.js';
import { hasPublicEnding } from './public-hosts.js';

/** Above the level "Known sites", a page is first tried over HTTPS on its own host. This says where it is not. */
export class HttpsFirst {
  private readonly hints: DomainHints;

  constructor(
    private readonly layers: readonly LayerInUse[],
    private readonly knownHttp: HostSet | undefined,
    private readonly exempt: ReadonlySet<string>,
  ) {
    this.hints = new DomainHints([...NOT_PUBLIC, ...exempt]);
  }

  /** What speaks against the address itself. A rule for such a page is followed as it is. */
  objectionToAddress(lookup: Lookup): Decision | undefined {
    const mayBeSpared = this.hints.mayHold(lookup.labels);
    if (!hasPublicEnding(lookup.labels) || (mayBeSpared && isWithinAny(lookup.host(), NOT_PUBLIC))) return LEAVE.local;
    if (lookup.port !== '') return LEAVE['custom-port'];
    return mayBeSpared && isWithinAny(lookup.host(), this.exempt) ? LEAVE.exempt : undefined;
  }

  /** What speaks against trying a page that no source upgrades. */
  objectionTo(lookup: Lookup): Decision | undefined {
    const objection = this.objectionToAddress(lookup);
    if (objection) return objection;
    if (this.knownHttp?.has(lookup.labels)) return LEAVE['known-http'];
    for (const layer of this.layers) if (layer.rulesOut(lookup)) return LEAVE['ruled-out'];
    return undefined;
  }
}
