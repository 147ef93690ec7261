import type { RulesInfo } from '../../contract/views.js';

declare const __RULES_INFO__: RulesInfo;
export const RULES_INFO = __RULES_INFO__;
