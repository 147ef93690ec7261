import { parsePattern } from '../../src/core/patterns/tree.js';
import { seeded } from '../../scripts/samples/random.js';

/** URLs that a ruleset's own patterns describe, and near misses of them. */
export function urlsFromPatterns(rulesets, samples, seed) {
  const random = seeded(seed);
  const pick = (items) => items[Math.floor(random() * items.length)];

  function sample(node) {
    switch (node.kind) {
      case 'text':
        return node.text;
      case 'set':
        return pick(random() < 0.7 ? node.chars.replace(/[^a-z0-9]/g, '') || node.chars : node.chars) ?? '';
      case 'sequence':
        return node.items.map(sample).join('');
      case 'choice':
        return sample(pick(node.options));
      case 'repeat':
        return Array.from({ length: Math.min(node.max, node.min + pick([0, 1, 1, 3])) }, () => sample(node.body)).join(
          '',
        );
      case 'capture':
        return sample(node.body);
      case 'look':
        return random() < 0.5 ? sample(node.body) : '';
      default:
        return '';
    }
  }

  function nearMisses(url) {
    const at = 7 + Math.floor(random() * (url.length - 7));
    const onHost = (replacement) => url.replace(/(?<=^http:\/\/)[^/]*/, replacement);
    return [
      url + pick(['x', '/', '?q', '#f', '.png', '*', '^', '|']),
      url.slice(0, -1),
      url.slice(0, at) + url.slice(at).toUpperCase(),
      url.slice(0, at) + pick(['x', '/', '.', '-', '?', '#', '0', '@', ':']) + url.slice(at + pick([0, 1])),
      onHost(pick(['$&:8080', '$&:443', '$&.', 'u:p@$&', 'x.$&', 'x$&', '$&.x.org', '$&/', 'x.org/?$&', '$&@x.org'])),
    ];
  }

  return rulesets.flatMap(({ rules, exclusions, targets }) =>
    [...rules.map(({ from }) => from), ...exclusions].flatMap((source) => {
      const tree = parsePattern(source);
      const base = () => `http://${pick(targets).replaceAll('*', pick(['x', 'www', 'a.b']))}/`;
      return Array.from({ length: source === '^http:' ? 1 : samples }, () => sample(tree))
        .map((text) => (/^http:\/\/./.test(text) ? text : base() + text.replace(/^https?:\/*/, '')))
        .flatMap((url) => [url, ...nearMisses(url)])
        .filter((url) => URL.canParse(url))
        .map((url) => new URL(url).href);
    }),
  );
}
