import { topLevelDomains } from '../public-suffixes.js';
import type { Labels } from '../rulesets/labels.js';
import { HostSet } from '../sites/host-set.js';
import { LOCAL_DOMAINS, ROUTER_DOMAINS } from './exemptions.js';

/** Names with a public ending that are still no sites of the internet. */
export const NOT_PUBLIC: ReadonlySet<string> = new Set([
  ...LOCAL_DOMAINS.filter((name) => name.includes('.')),
  ...ROUTER_DOMAINS,
]);

export function publicEndings(): string[] {
  return topLevelDomains().filter((name) => !LOCAL_DOMAINS.includes(name));
}

let endings: HostSet | undefined;

/** No IP address has a public ending, and nor has a name such as `nas`, `printer.lan` or `wiki.corp`. */
export function hasPublicEnding({ text, starts, count, start, end }: Labels): boolean {
  endings ??= new HostSet(HostSet.encode(publicEndings()));
  const dot = starts[count - 1]! - 1;
  return dot > start && endings.has(text, dot + 1, end);
}
