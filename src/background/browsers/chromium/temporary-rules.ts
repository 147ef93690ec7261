import { tabRedirectRules } from '../../../core/dnr/control/load-rules.js';
import type { DnrRule } from '../../../core/dnr/rule.js';
import type { TabRedirect } from '../../../core/navigation/load.js';
import type { LiveRedirect } from '../platform.js';
import { renewLease } from './private-tabs.js';
import { idsIn, sessionIds } from './rule-ids.js';
import { hasSiteAccess } from './site-access.js';

const LIFE_MS = 10_000;

interface Batch {
  installed: Promise<void>;
  end(): void;
}

/** Session rules that hold for a few seconds: the hook's passes, tab redirects, and those that end a loop. */
export class TemporaryRules {
  private readonly ids: number[];
  /** Ids are used again in turn, so each knows the batch that holds it now. */
  private readonly holders = new Map<number, Batch & { dependsOnSettings: boolean }>();
  private turn = 0;

  constructor(private readonly isPrivate: boolean) {
    this.ids = idsIn(sessionIds(isPrivate).temporary);
    // A worker that was stopped may have left some.
    this.remove(this.ids);
  }

  add(rules: DnrRule[], dependsOnSettings = true): Batch {
    if (this.isPrivate) renewLease();
    const addRules = rules.map((rule) => ({ ...rule, id: this.ids[this.turn++ % this.ids.length]! }));
    const ids = addRules.map(({ id }) => id);
    const update = { removeRuleIds: ids, addRules: addRules as chrome.declarativeNetRequest.Rule[] };
    const end = (): void => this.remove(ids.filter((id) => this.holders.get(id) === batch));
    const batch = { installed: chrome.declarativeNetRequest.updateSessionRules(update), end, dependsOnSettings };
    for (const id of ids) this.holders.set(id, batch);
    setTimeout(end, LIFE_MS);
    return batch;
  }

  redirectTab(tabId: number, redirect: TabRedirect): LiveRedirect {
    const { installed, end } = this.add(tabRedirectRules(redirect, tabId), false);
    // Without site access, Chromium drops every redirect.
    return { holds: installed.then(hasSiteAccess), uses: 0, end };
  }

  /** Ends the hook's passes and the blocks of loops. */
  clear(): void {
    this.remove([...this.holders].filter(([, batch]) => batch.dependsOnSettings).map(([id]) => id));
  }

  private remove(removeRuleIds: number[]): void {
    if (removeRuleIds.length === 0) return;
    for (const id of removeRuleIds) this.holders.delete(id);
    chrome.declarativeNetRequest.updateSessionRules({ removeRuleIds }).catch(console.warn);
  }
}
