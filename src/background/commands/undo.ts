import type { Undo } from '../../contract/commands.js';
import { loadToolkit } from '../load-toolkit.js';
import type { Store } from '../storage/store.js';
import type { Caller } from './contract.js';
import { editAllowances } from './site-commands.js';

/** Puts back only what one change took, so that whatever was changed since stays. */
export async function undoChange(store: Store, undo: Undo, caller: Caller): Promise<void> {
  const { add, remove, unread = [], addRule, removeRule, addChannel, switches } = undo;
  if (add || remove) await editAllowances(store, { add, remove }, caller);
  if (unread.length === 0 && !addRule && !removeRule && !addChannel && !switches) return;
  const { withAdded, validChannel } = await loadToolkit();
  const channel = addChannel && (await validChannel(addChannel, addChannel.crossSite));
  await store.change(({ stored, userRules }) => ({
    ...(addRule && { userRules: withAdded(userRules, [addRule.ruleset], addRule.position) }),
    ...(removeRule && { userRules: userRules.filter(({ name }) => name !== removeRule) }),
    settings: {
      unread: [...stored.unread, ...unread],
      switches: { ...stored.switches, ...switches },
      channels: [...stored.channels.filter(({ id }) => id !== channel?.id), ...(channel ? [channel] : [])],
    },
  }));
}
