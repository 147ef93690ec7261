import { type DnrRule, numbered } from '../../core/dnr/rule.js';
import { idsIn, sessionIds } from './rule-ids.js';

const LIFE_MS = 10_000;
const dnr = chrome.declarativeNetRequest;

/** Session rules that hold for a few seconds: the hook's passes, and the blocks that end a frame's loop. */
export class PassingRules {
  private readonly ids: number[];
  private readonly timers = new Map<number, ReturnType<typeof setTimeout>>();
  private turn = 0;

  constructor(isPrivate: boolean) {
    this.ids = idsIn(sessionIds(isPrivate).passing);
    // A worker that was stopped may have left some.
    this.remove(this.ids);
  }

  async add(rule: DnrRule): Promise<void> {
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
  }

  clear(): void {
    if (this.timers.size > 0) this.remove([...this.timers.keys()]);
  }

  private remove(removeRuleIds: number[]): void {
    for (const id of removeRuleIds) {
      clearTimeout(this.timers.get(id));
      this.timers.delete(id);
    }
    dnr.updateSessionRules({ removeRuleIds }).catch(console.warn);
  }
}
