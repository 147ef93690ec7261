import { asPlainData, type Decision } from '../policy/decision.js';
import { withoutCredentials } from './addresses.js';
import type { Upgrade } from './events.js';

/** A decision on a page load as the state machine takes it; undefined if the page is left alone. */
export function upgradeOf(url: string, decision: Decision): Upgrade | undefined {
  if (decision.kind === 'leave') return undefined;
  const [from, to] = [withoutCredentials(url), withoutCredentials(new URL(decision.url).href)];
  return { from, to, source: asPlainData(decision.source), nextTries: [] };
}
