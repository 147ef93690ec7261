import browser from 'webextension-polyfill';
import { numbered } from '../../core/dnr/rule.js';
import { mendingRules } from '../../core/mending/mending.js';
import type { State } from '../storage/snapshot.js';

const dnr = browser.declarativeNetRequest;
let installed: string | undefined;

/** Every request asks the policy, so only mending needs rules. Unlike a listener, they hold while the background sleeps. */
export async function installMending({ mended, facts }: State): Promise<void> {
  const addRules = numbered(mendingRules(mended));
  // Most sessions mend nothing, and their starts need no call.
  if (installed === undefined ? facts.session.mended.length === 0 : JSON.stringify(addRules) === installed) return;
  const removeRuleIds = (await dnr.getSessionRules()).map(({ id }) => id);
  await dnr.updateSessionRules({ removeRuleIds, addRules: addRules as browser.DeclarativeNetRequest.Rule[] });
  installed = JSON.stringify(addRules);
}
