import { emptyRuleset, PLAIN_RULE, type Ruleset, validRuleset } from '../../core/rulesets/ruleset.js';
import { writeXml } from '../../core/readers/xml.js';

/** Names are how rules are edited and switched, so a clash gets a number. An exact copy is not added twice. */
export function withAdded(held: readonly Ruleset[], added: readonly Ruleset[], position = held.length): Ruleset[] {
  const byName = new Map(held.map((ruleset) => [ruleset.name, ruleset]));
  const fresh = added.flatMap((ruleset) => {
    for (let number = 1; ; number++) {
      const named = { ...ruleset, name: number === 1 ? ruleset.name : `${ruleset.name} (${number})` };
      const other = byName.get(named.name);
      if (other && writeXml(other) === writeXml(named)) return [];
      if (other) continue;
      byName.set(named.name, named);
      return named;
    }
  });
  return [...held.slice(0, position), ...fresh, ...held.slice(position)];
}

export function upgradeOf(host: string): Ruleset {
  return validRuleset({ ...emptyRuleset(host), targets: [host], rules: [PLAIN_RULE] });
}

export function toXmlFile(rulesets: readonly Ruleset[]): string {
  return `<?xml version="1.0" encoding="UTF-8"?>\n<rulesets>\n${rulesets.map(writeXml).join('')}</rulesets>\n`;
}
