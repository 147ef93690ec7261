import { EncodedEngine, encodeRulesets, type Engine } from './engine/engine.js';
import { type Ruleset, validRuleset } from './rulesets/ruleset.js';

export type { Engine, EngineStats, Explanation } from './engine/engine.js';
export { UpshiftError } from './errors.js';
export { parseRulesets, type ParseRulesetsOptions } from './rulesets/parse.js';
export type { Ruleset } from './rulesets/ruleset.js';

/** Builds an engine. Where rulesets share a target, the earlier one is tried first. */
export function compile(rulesets: readonly Ruleset[]): Engine {
  return decode(encodeRulesets(rulesets.map(validRuleset)));
}

/** Opens what `Engine.encode` wrote. The engine reads `bytes` in place, so leave them unchanged. */
export function decode(bytes: Uint8Array): Engine {
  return new EncodedEngine(bytes);
}
