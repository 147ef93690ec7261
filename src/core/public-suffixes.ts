import { parse } from 'tldts';
import { edgeChild, edgeLength, edgeStart, labelText, rulesRoot } from 'tldts/dist/cjs/src/data/trie.js';
import { ensure } from './collections.js';
import { siteOf } from './registrable-domain.js';

let labelStarts: number[] | undefined;

// tldts has no calls for these questions, so its version is pinned and tests watch this reading of its data.
function edgesOf(node: number): { label: string; child: number }[] {
  let offset = 0;
  const starts = (labelStarts ??= Array.from(edgeLength, (length) => (offset += length) - length));
  return Array.from({ length: edgeStart[node + 1]! - edgeStart[node]! }, (_, i) => {
    const edge = edgeStart[node]! + i;
    return { label: labelText.slice(starts[edge], starts[edge]! + edgeLength[edge]!), child: edgeChild[edge]! };
  });
}

const children = new Map<number, Map<string, number>>();

function childOf(node: number, label: string): number | undefined {
  const own = ensure(children, node, () => new Map(edgesOf(node).map((edge) => [edge.label, edge.child])));
  return own.get(label) ?? own.get('*');
}

/** The last labels of all public suffixes, in ASCII. */
export function topLevelDomains(): string[] {
  return edgesOf(rulesRoot).flatMap(({ label }) => (/^[a-z\d-]+$/.test(label) ? label : []));
}

/** Whether anyone can register a name under it, as under `com`, `co.uk` or `github.io`. */
export function isPublicSuffix(name: string): boolean {
  const options = { allowPrivateDomains: true, extractHostname: false, validateHostname: false };
  const { isIcann, isPrivate, publicSuffix } = parse(name, options);
  return (isIcann === true || isPrivate === true) && publicSuffix === name;
}

/** The site of every subdomain of `domain`, or undefined if a public suffix at or below it lets them differ. */
export function siteOfSubdomains(domain: string): string | undefined {
  const labels = domain.split('.');
  const node = labels.reduceRight<number | undefined>(
    (at, label) => (at === undefined ? at : childOf(at, label)),
    rulesRoot,
  );
  return labels.length > 1 && node === undefined ? siteOf(domain) : undefined;
}
