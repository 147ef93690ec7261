import { HTTP } from '../../engine/url.js';
import { hostsWith } from '../../policy/allowances.js';
import { LOCAL_DOMAINS, LOCAL_HOST_PATTERNS } from '../../policy/local-hosts.js';
import type { PolicySettings } from '../../policy/policy.js';
import { type DnrCondition, type DnrRule, EVERY_HTTP_TYPE } from '../rule.js';
import { httpsFirstRule } from './https-first-rules.js';
import { PRIORITY } from './priorities.js';
import { allowPlaintext, frameTreeRules, WEBSOCKET } from './rule-parts.js';

/** `exempt` sites are spared with all that their pages load. */
function strictRules(exempt: readonly string[], hasAccess: boolean): DnrRule[] {
  const priority = hasAccess ? PRIORITY.httpsOnly : PRIORITY.httpsOnlyWithoutAccess;
  const local = (host: string): DnrCondition => ({ regexFilter: `^(?:http|ws)://(?:[^/]*@)?${host}\\.*(?::\\d+)?/` });
  return [
    { priority, action: { type: 'upgradeScheme' }, condition: { urlFilter: `|${HTTP}`, ...EVERY_HTTP_TYPE } },
    // Chrome can neither upgrade nor redirect a WebSocket.
    { priority, action: { type: 'block' }, condition: { urlFilter: '|ws://', ...WEBSOCKET } },
    ...[{ requestDomains: [...LOCAL_DOMAINS, ...exempt] }, ...LOCAL_HOST_PATTERNS.map(local)].flatMap((condition) =>
      allowPlaintext(priority + 1, condition, 'strict'),
    ),
    ...frameTreeRules(exempt, priority + 1),
  ];
}

/** What the level adds to the compiled rules. While site access is withheld, no try could be followed up, so none is made. */
export function levelRules(
  { enabled, level, allowances }: Pick<PolicySettings, 'enabled' | 'level' | 'allowances'>,
  hasAccess = true,
): DnrRule[] {
  const exempt = hostsWith(allowances, 'guesses');
  return [
    ...(enabled ? [] : allowPlaintext(PRIORITY.off, {}, level)),
    ...(level !== 'known' && hasAccess ? [httpsFirstRule(exempt)] : []),
    ...(level === 'strict' ? strictRules(exempt, hasAccess) : []),
  ];
}
