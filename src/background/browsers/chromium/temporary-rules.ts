import { tabRedirectRules } from '../../../core/dnr/control/load-rules.js';
import type { DnrRule } from '../../../core/dnr/rule.js';
import type { TabRedirect } from '../../../core/navigation/load.js';
import { renewLease } from './private-tabs.js';
import { idsIn, sessionIds } from './rule-ids.js';

const LIFE_MS = 10_000;
const dnr = chrome.declarativeNetRequest;

/** Session rules that hold for a few seconds: the hook's passes, detours, and those that end a loop. */
export class TemporaryRules {
  private readonly ids: number[];
  private readonly timers = new Map<number, ReturnType<typeof setTimeout>>();
  private readonly detours = new Map<number, number[]>();
  private turn = 0;

  constructor(private readonly isPrivate: boolean) {
    this.ids = idsIn(sessionIds(isPrivate).passing);
    // A worker that was stopped may have left some.
    this.remove(this.ids);
  }

  /** `onIds` learns the rules' ids before anything else can run. */
  async add(rules: DnrRule[], onIds?: (ids: number[]) => void): Promise<void> {
    if (this.isPrivate) renewLease();
    const addRules = rules.map((rule) => ({ ...rule, id: this.ids[this.turn++ % this.ids.length]! }));
    const ids = addRules.map(({ id }) => id);
    onIds?.(ids);
    for (const id of ids) {
      clearTimeout(this.timers.get(id));
      this.timers.set(
        id,
        setTimeout(() => this.remove([id]), LIFE_MS),
      );
    }
    await dnr.updateSessionRules({ removeRuleIds: ids, addRules: addRules as chrome.declarativeNetRequest.Rule[] });
  }

  async detour(tabId: number, detour: TabRedirect): Promise<void> {
    this.endDetour(tabId);
    await this.add(tabRedirectRules(detour, tabId), (ids) => this.detours.set(tabId, ids));
  }

  endDetour(tabId: number): void {
    const ids = this.detours.get(tabId);
    if (ids?.length) this.remove(ids);
  }

  /** Ends the hook's passes and the blocks of loops. */
  clear(): void {
    const kept = [...this.detours.values()].flat();
    const ids = [...this.timers.keys()].filter((id) => !kept.includes(id));
    if (ids.length > 0) this.remove(ids);
  }

  private remove(removeRuleIds: number[]): void {
    for (const id of removeRuleIds) {
      clearTimeout(this.timers.get(id));
      this.timers.delete(id);
      for (const [tabId, ids] of this.detours) if (ids.includes(id)) this.detours.delete(tabId);
    }
    dnr.updateSessionRules({ removeRuleIds }).catch(console.warn);
  }
}
