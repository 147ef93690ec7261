import { topLevelDomains } from '../public-suffixes.js';
import type { Labels } from '../rulesets/labels.js';
import { HostSet } from '../sites/host-set.js';
import { LOCAL_DOMAINS } from './local-hosts.js';

export function publicEndings(): string[] {
  return topLevelDomains().filter((name) => !LOCAL_DOMAINS.includes(name));
}

let endings: HostSet | undefined;

/** No IP address has a public ending, and nor has a name such as `nas`, `printer.lan` or `wiki.corp`. */
export function hasPublicEnding(labels: Labels): boolean {
  endings ??= new HostSet(HostSet.encode(publicEndings()));
  return labels.starts[labels.count - 1]! > labels.start + 1 && endings.hasLastLabel(labels);
}
