import { Pattern } from '../patterns/pattern.js';
import { parseTemplate } from '../patterns/template.js';
import type { Rule } from './ruleset.js';

/** A `$3` in the answer of a rule whose pattern has no third group. It would stay in the address as it is. */
export function missingGroupIn({ from, to }: Rule): string | undefined {
  if (!to.includes('$') || to.includes('$$')) return undefined;
  const texts = parseTemplate(to, new Pattern(from).groups).filter((piece) => typeof piece === 'string');
  return texts.map((piece) => /\$[1-9]/.exec(piece)?.[0]).find(Boolean);
}
