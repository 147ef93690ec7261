import { groupBy } from '../collections.js';
import { topLevelDomains } from '../public-suffixes.js';
import { Labels } from '../rulesets/labels.js';
import { LOCAL_DOMAINS, ROUTER_DOMAINS } from './exemptions.js';

/** Names with a public ending that are still no sites of the internet. */
export const NOT_PUBLIC: ReadonlySet<string> = new Set([
  ...LOCAL_DOMAINS.filter((name) => name.includes('.')),
  ...ROUTER_DOMAINS,
]);

let endings: ReadonlySet<string> | undefined;

export function publicEndings(): ReadonlySet<string> {
  return (endings ??= new Set(topLevelDomains().filter((name) => !LOCAL_DOMAINS.includes(name))));
}

let endingsByHash: ReadonlyMap<number, string[]> | undefined;

/**
 * No IP address has a public ending, and nor has a name such as `nas`, `printer.lan` or `wiki.corp`. It goes by the last
 * label's hash, as cutting that label out would cost more than all the rest of a lookup.
 */
export function hasPublicEnding({ text, starts, hashes, count, end }: Labels): boolean {
  if (!endingsByHash) {
    const labels = new Labels();
    endingsByHash = groupBy([...publicEndings()], (name) => labels.readHost(name).hashes[0]!);
  }
  const start = starts[count - 1]!;
  // An ending alone, as in `com` or `.com`, names no site.
  if (start - starts[0]! < 2) return false;
  for (const name of endingsByHash.get(hashes[count - 1]!) ?? [])
    if (name.length === end - start && text.startsWith(name, start)) return true;
  return false;
}
