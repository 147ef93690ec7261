import type { Step } from '../engine/lookup.js';
import { PACKAGED_LAYER } from './layers.js';

export type RuleSource =
  | { kind: 'ruleset'; layer: string; name: string }
  | { kind: 'list'; layer: string }
  | { kind: 'sites' | 'try' | 'https-only' };

const REASONS = [
  'off',
  'not-http',
  'excluded-site',
  'exception',
  'portal-probe',
  'no-rule',
  'withdrawn',
  'cross-site',
  'custom-port',
  // Why a page is not tried.
  'local',
  'exempt',
  'known-http',
  'ruled-out',
] as const;
export type LeaveReason = (typeof REASONS)[number];

/** What to do with one request. An `upgrade` changes only the scheme. */
export type Decision =
  | { kind: 'leave'; reason: LeaveReason }
  | {
      kind: 'upgrade' | 'redirect';
      url: string;
      source: RuleSource;
      /** Where a packaged rule leads, for a page that is first tried on its own host. */
      nextTry?: string;
    };

/** What a ruleset or the site list made of a URL, or that a channel withdraws its host. */
export type LayerStep = (Step | { kind: 'withdrawn' }) & { layer: string };

/** Made once: most requests are left alone. */
export const LEAVE = Object.fromEntries(REASONS.map((reason) => [reason, { kind: 'leave', reason }])) as Record<
  LeaveReason,
  Decision
>;

/** The source as plain data, fit to store or send. A decision's own decodes a ruleset's name only when asked. */
export function asPlainData(source: RuleSource): RuleSource {
  return source.kind === 'ruleset' ? { kind: 'ruleset', layer: source.layer, name: source.name } : source;
}

/** Whether a packaged rule changes more than the scheme. Such a rule is years old, and its answer may be long dead. */
export function isPackagedRedirect(decision: Decision): decision is Decision & { kind: 'redirect' } {
  return decision.kind === 'redirect' && decision.source.kind === 'ruleset' && decision.source.layer === PACKAGED_LAYER;
}
