import type { Level } from '../../policy/levels.js';
import { type DnrCondition, type DnrRule, EVERY_HTTP_TYPE } from '../rule.js';

/** What several kinds of control rule are made of. */

export const WEBSOCKET = { resourceTypes: ['websocket'] };
export const GET_PAGES = { resourceTypes: ['main_frame'], requestMethods: ['get'] };

/** Only the level "Strict" has a rule for WebSockets that must be outranked. */
export function allowPlaintext(priority: number, condition: DnrCondition, level: Level): DnrRule[] {
  return [EVERY_HTTP_TYPE, ...(level === 'strict' ? [WEBSOCKET] : [])].map((types) => ({
    priority,
    action: { type: 'allow' },
    condition: { ...condition, ...types },
  }));
}

/** Spares the pages of these sites with all that they load. */
export function frameTreeRules(sites: readonly string[], priority: number): DnrRule[] {
  if (sites.length === 0) return [];
  const condition = { requestDomains: [...sites], resourceTypes: ['main_frame'] };
  return [{ priority, action: { type: 'allowAllRequests' }, condition }];
}

/** One address, with any fragment. A `urlFilter` cannot escape `*` or `^`, which then match a little more. */
export function exactly(url: string): DnrCondition[] {
  return ['|', '#'].map((end) => ({ urlFilter: `|${url}${end}`, isUrlFilterCaseSensitive: true }));
}
