import { topLevelDomains } from '../public-suffixes.js';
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

/** No IP address has a public ending, and nor has a name such as `nas`, `printer.lan` or `wiki.corp`. */
export function hasPublicEnding(host: string): boolean {
  const dot = host.lastIndexOf('.');
  return dot > 0 && publicEndings().has(host.slice(dot + 1));
}
