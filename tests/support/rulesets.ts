import fc from 'fast-check';
import { EncodedEngine, encodeRulesets } from '../../src/core/engine/engine.js';
import { DEFAULT_POLICY, Policy } from '../../src/core/policy/policy.js';
import { Origins } from '../../src/core/sites/crux.js';
import { encodeSiteList } from '../../src/core/sites/encode.js';
import { SiteList } from '../../src/core/sites/site-list.js';
import { emptyRuleset, SIMPLE_RULE } from '../../src/core/rulesets/ruleset.js';

/** Checks a property on seeded input, so that every run tries the same cases. */
export const forAll = (arbitraries, holds, numRuns = 300) =>
  fc.assert(fc.property(...arbitraries, holds), { seed: 20_210_601, numRuns, endOnFailure: true });

/** `rules` holds pairs of from and to. Without any, the ruleset is a plain upgrade. */
export function ruleset(targets, rules = undefined, more = {}) {
  return {
    ...emptyRuleset(targets),
    targets: targets.split(' '),
    rules: rules?.map(([from, to]) => ({ from, to })) ?? [SIMPLE_RULE],
    ...more,
  };
}

export const allowance = (host, reach, more = {}) => ({
  host,
  reach,
  lifetime: { kind: 'always' },
  cause: 'user',
  ...more,
});

export const layerOf = (id, rulesets, scope = undefined) => ({
  id,
  scope,
  index: new EncodedEngine(encodeRulesets(rulesets)),
});

export function siteListOf(hosts, onHttp = []) {
  const origins = new Origins();
  origins.add(hosts.map((host) => `https://${host}`).join('\n'));
  origins.add(onHttp.map((host) => `http://${host}`).join('\n'));
  return new SiteList(encodeSiteList(origins, '2026-07'));
}

export const policyOf = (rulesets, settings = {}, sites = undefined) =>
  new Policy({ ...DEFAULT_POLICY, ...settings }, [layerOf('packaged', rulesets)], { sites });

/** Where the policy sends a URL, in canonical form. */
export function destination(policy, url, topHost = undefined) {
  const decision = policy.decide(url, topHost);
  return new URL(decision.kind === 'leave' ? url : decision.url).href;
}
