import browser from 'webextension-polyfill';
import { FORM_ANSWER_MARK } from '../../../contract/repair.js';
import { excludedSitesIn, repairsPages } from '../../repair/content-scripts.js';
import type { EffectiveSettings } from '../../settings/effective-settings.js';

/**
 * "Repair and reload" must not be offered on the answer to a form. Firefox tells neither a page nor a background that
 * was asleep how the page was loaded, and a listener would wake the background for every page. So a rule marks such answers.
 */
export async function markFormAnswers(state: EffectiveSettings): Promise<void> {
  const excluded = excludedSitesIn(state);
  const rule: browser.DeclarativeNetRequest.Rule = {
    id: 1,
    action: {
      type: 'modifyHeaders',
      responseHeaders: [{ header: 'Server-Timing', operation: 'append', value: FORM_ANSWER_MARK }],
    },
    condition: {
      urlFilter: '|https:',
      resourceTypes: ['main_frame'],
      requestMethods: ['post'],
      ...(excluded.length > 0 && { excludedRequestDomains: excluded }),
    },
  };
  const addRules = repairsPages(state) ? [rule] : [];
  await browser.declarativeNetRequest.updateDynamicRules({ removeRuleIds: [rule.id], addRules });
}
