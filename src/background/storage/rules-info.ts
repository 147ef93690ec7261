import type { RulesInfo } from '../../pages/messages.js';

declare const __RULES_INFO__: RulesInfo;
export const RULES_INFO = __RULES_INFO__;
