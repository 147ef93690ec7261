import { edgeChild, edgeLength, edgeStart, labelText, rulesRoot } from 'tldts/dist/cjs/src/data/trie.js';
import { siteOf } from '../../registrable-domain.js';

let labelStarts: number[] | undefined;

// tldts has no call for this question, so its version is pinned and a test watches this reading of its data.
function childOf(node: number, label: string): number | undefined {
  let offset = 0;
  labelStarts ??= Array.from(edgeLength, (length) => (offset += length) - length);
  let wildcard: number | undefined;
  for (let edge = edgeStart[node]!; edge < edgeStart[node + 1]!; edge++) {
    const text = labelText.slice(labelStarts[edge], labelStarts[edge]! + edgeLength[edge]!);
    if (text === label) return edgeChild[edge];
    if (text === '*') wildcard = edgeChild[edge];
  }
  return wildcard;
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
