/** The part of declarativeNetRequest's rule format that Upshift writes. */
export interface DnrRule {
  priority: number;
  action: DnrAction;
  condition: DnrCondition;
}

export type NumberedRule = DnrRule & { id: number };

/** A rule with the variants in which it is on, a bit for each. */
export interface MaskedRule {
  rule: DnrRule;
  mask: number;
}

export type DnrAction =
  | { type: 'allow' | 'allowAllRequests' | 'upgradeScheme' | 'block' }
  | {
      type: 'redirect';
      redirect: { url?: string; regexSubstitution?: string; transform?: DnrTransform };
    }
  | { type: 'modifyHeaders'; responseHeaders: { header: string; operation: 'append'; value: string }[] };

export interface DnrTransform {
  scheme: string;
  host: string;
  port?: string;
  path?: string;
}

export interface DnrCondition {
  urlFilter?: string;
  regexFilter?: string;
  isUrlFilterCaseSensitive?: boolean;
  requestDomains?: string[];
  excludedRequestDomains?: string[];
  initiatorDomains?: string[];
  resourceTypes?: string[];
  excludedResourceTypes?: string[];
  requestMethods?: string[];
  tabIds?: number[];
}

/** A rule that names no type skips top frames. No `http:` request is a WebSocket, so this means all types. */
export const EVERY_HTTP_TYPE = { excludedResourceTypes: ['websocket'] };

/** Stands for the hook's address, which is known only once the extension is installed. */
export const HOOK_ADDRESS = '{hook}';

/** Only for pages: a frame can be sandboxed so that nothing of an extension runs in it. */
export function hookRule(priority: number, condition: DnrCondition): DnrRule {
  return {
    priority,
    action: { type: 'redirect', redirect: { regexSubstitution: `${HOOK_ADDRESS}\\0` } },
    condition: { ...condition, resourceTypes: ['main_frame'], requestMethods: ['get'] },
  };
}

export function isHookRule({ action }: DnrRule): boolean {
  return action.type === 'redirect' && action.redirect.regexSubstitution?.startsWith(HOOK_ADDRESS) === true;
}

export function numbered(rules: readonly DnrRule[], firstId = 1): NumberedRule[] {
  return rules.map((rule, i) => ({ id: firstId + i, ...rule }));
}

export interface Budget {
  rules: number;
  regexes: number;
  redirects: number;
}

export const STATIC_LIMITS: Budget = { rules: 30_000, regexes: 1000, redirects: 30_000 };
export const DYNAMIC_LIMITS: Budget = { rules: 30_000, regexes: 1000, redirects: 5000 };

export function usageOf(rules: readonly DnrRule[]): Budget {
  return {
    rules: rules.length,
    regexes: rules.filter((rule) => rule.condition.regexFilter !== undefined).length,
    redirects: rules.filter((rule) => rule.action.type === 'redirect').length,
  };
}

/** What is left of a budget beside these rules. */
export function budgetLeft(budget: Budget, rules: readonly DnrRule[]): Budget {
  const used = usageOf(rules);
  return {
    rules: budget.rules - used.rules,
    regexes: budget.regexes - used.regexes,
    redirects: budget.redirects - used.redirects,
  };
}
