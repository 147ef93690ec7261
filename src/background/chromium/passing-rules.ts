import { fallbackRule } from '../../core/dnr/control/settings-rules.js';
import { type DnrRule, numbered } from '../../core/dnr/rule.js';
import { renewLease } from './private-tabs.js';
import { idsIn, sessionIds } from './rule-ids.js';

const LIFE_MS = 10_000;
const dnr = chrome.declarativeNetRequest;

/** Session rules that hold for a few seconds: the hook's passes, and those that end a loop or the browser's own try. */
export class PassingRules {
  private readonly ids: number[];
  private readonly timers = new Map<number, ReturnType<typeof setTimeout>>();
  /** The rule of `insistOnHttp`, for each tab that has one. */
  private readonly insisting = new Map<number, number>();
  private turn = 0;

  constructor(private readonly isPrivate: boolean) {
    this.ids = idsIn(sessionIds(isPrivate).passing);
    // A worker that was stopped may have left some.
    this.remove(this.ids);
  }

  /** Gives the rule's id. */
  async add(rule: DnrRule): Promise<number> {
    if (this.isPrivate) renewLease();
    const id = this.ids[this.turn++ % this.ids.length]!;
    clearTimeout(this.timers.get(id));
    this.timers.set(
      id,
      setTimeout(() => this.remove([id]), LIFE_MS),
    );
    await dnr.updateSessionRules({
      removeRuleIds: [id],
      addRules: numbered([rule], id) as chrome.declarativeNetRequest.Rule[],
    });
    return id;
  }

  /** Chromium tries HTTPS by itself, and gives up on a site that redirects it back to HTTP. So this does that once. */
  async insistOnHttp(tabId: number, secureUrl: string): Promise<void> {
    this.insisting.set(tabId, await this.add(fallbackRule(secureUrl, tabId)));
  }

  endInsisting(tabId: number): void {
    const id = this.insisting.get(tabId);
    if (id !== undefined) this.remove([id]);
  }

  clear(): void {
    if (this.timers.size > 0) this.remove([...this.timers.keys()]);
  }

  private remove(removeRuleIds: number[]): void {
    for (const id of removeRuleIds) {
      clearTimeout(this.timers.get(id));
      this.timers.delete(id);
      for (const [tabId, ruleId] of this.insisting) if (ruleId === id) this.insisting.delete(tabId);
    }
    dnr.updateSessionRules({ removeRuleIds }).catch(console.warn);
  }
}
