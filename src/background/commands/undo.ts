import type { Undo } from '../../contract/commands.js';
import { readReleases, type Releases } from '../channels/stored-releases.js';
import { loadParsers } from '../load-parsers.js';
import type { Store } from '../settings/store.js';
import type { Caller } from './contract.js';
import { editAllowances } from './site-commands.js';

/** Puts back only what one change took, so that whatever was changed since stays. */
export async function undoChange(store: Store, undo: Undo, caller: Caller): Promise<void> {
  const { add, remove, unread = [], addRule, removeRule, addChannel, switches } = undo;
  if (add || remove) await editAllowances(store, { add, remove }, caller);
  if (unread.length === 0 && !addRule && !removeRule && !addChannel && !switches) return;
  const { withAdded, validChannel } = await loadParsers();
  const channel = addChannel && (await validChannel(addChannel, addChannel.crossSite));
  await store.change(({ userSettings, userRules }) => ({
    ...(addRule && { userRules: withAdded(userRules, [addRule.ruleset], addRule.position) }),
    ...(removeRule && { userRules: userRules.filter(({ name }) => name !== removeRule) }),
    ...(channel && { releases: [channel.id, readReleases(undo.releases)] as [string, Releases] }),
    settings: {
      unread: [...userSettings.unread, ...unread],
      switches: { ...userSettings.switches, ...switches },
      channels: [...userSettings.channels.filter(({ id }) => id !== channel?.id), ...(channel ? [channel] : [])],
    },
  }));
}
