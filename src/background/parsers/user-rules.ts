import { emptyRuleset, SIMPLE_RULE, type Ruleset, validRuleset } from '../../core/rulesets/ruleset.js';
import { writeXml } from '../../core/readers/xml.js';

const NUMBERED = / \(\d+\)$/;

/** Names are how rules are edited and switched, so a clash gets a number. An exact copy is not added twice. */
export function withAdded(held: readonly Ruleset[], added: readonly Ruleset[], position = held.length): Ruleset[] {
  const names = new Set(held.map(({ name }) => name));
  const contentOf = (ruleset: Ruleset, name: string): string => writeXml({ ...ruleset, name });
  const contents = new Set(
    held.flatMap((one) => [one.name, one.name.replace(NUMBERED, '')].map((name) => contentOf(one, name))),
  );
  const lastNumbers = new Map<string, number>();
  const fresh = added.flatMap((ruleset) => {
    const content = contentOf(ruleset, ruleset.name);
    if (contents.has(content)) return [];
    let [name, number] = [ruleset.name, lastNumbers.get(ruleset.name) ?? 1];
    while (names.has(name)) name = `${ruleset.name} (${++number})`;
    lastNumbers.set(ruleset.name, number);
    names.add(name);
    contents.add(content);
    return { ...ruleset, name };
  });
  return [...held.slice(0, position), ...fresh, ...held.slice(position)];
}

export function upgradeOf(host: string): Ruleset {
  return validRuleset({ ...emptyRuleset(host), targets: [host], rules: [SIMPLE_RULE] });
}

export function toXmlFile(rulesets: readonly Ruleset[]): string {
  return `<?xml version="1.0" encoding="UTF-8"?>\n<rulesets>\n${rulesets.map(writeXml).join('')}</rulesets>\n`;
}
