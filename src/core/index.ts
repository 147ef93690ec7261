import { EncodedEngine, encodeRulesets } from './engine/engine.js';
import type { Level } from './policy/levels.js';
import { type Ruleset, validRuleset } from './rulesets/ruleset.js';
import { SiteList } from './sites/site-list.js';
import { type Engine, Rewriter } from './sources/rewriter.js';

export type { Engine, EngineStats, Explanation } from './sources/rewriter.js';
export type { Level } from './policy/levels.js';
export { UpshiftError } from './errors.js';
export { parseRulesets, type ParseRulesetsOptions } from './readers/parse.js';
export type { Ruleset } from './rulesets/ruleset.js';

/** Builds an engine. Where rulesets share a target, the earlier one is tried first. */
export function compile(rulesets: readonly Ruleset[], options?: { level?: Level }): Engine {
  return decode(encodeRulesets(rulesets.map(validRuleset)), options?.level && { level: options.level });
}

/**
 * Opens what `Engine.encode` wrote, and with it an encoded site list, which then outranks the rules.
 * The engine reads both in place, so leave them unchanged.
 */
export function decode(bytes: Uint8Array, options?: { sites?: Uint8Array; level?: Level }): Engine {
  return new Rewriter([new EncodedEngine(bytes)], options?.sites && new SiteList(options.sites), options?.level);
}
