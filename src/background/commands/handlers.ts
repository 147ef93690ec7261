import { asPlainData } from '../../core/policy/decision.js';
import { switchKey } from '../../core/policy/layers.js';
import type { Activity } from '../tabs/activity.js';
import type { Updater } from '../channels/updater.js';
import type { Store } from '../storage/store.js';
import { backupCommands } from './backup-commands.js';
import { type Handlers, refusal } from './contract.js';
import { popupView } from './popup-view.js';
import { ruleCommands, withoutSwitches } from './rule-commands.js';
import { siteCommands } from './site-commands.js';
import { optionsView } from './views.js';

/** What each command of the pages does. */
export function handlers(store: Store, activity: Activity, updater: Updater): Handlers {
  const refuseManaged = (id: string): void => {
    if (store.state.facts.managed.channels.some((channel) => channel.id === id)) throw refusal('errorLocked');
  };
  return {
    ...siteCommands(store),
    ...ruleCommands(store),
    ...backupCommands(store),
    popup: ({ tabId }, isPrivate) => popupView(store, activity, tabId, isPrivate),
    options: (_, isPrivate) => optionsView(store, activity, isPrivate),
    warning: async ({ tabId }) => ({
      fields: (await activity.tabs.get(tabId)).warning?.fields ?? [],
      allowsExceptions: store.state.facts.managed.allows.exceptions,
    }),
    hook: () => null,
    resetStats: () => activity.stats.reset(),

    explain({ url: typed }, isPrivate) {
      const address = /^[a-z]+:\/\//i.test(typed.trim()) ? typed.trim() : `http://${typed.trim()}`;
      const policy = store.state.policy(isPrivate);
      const decision = policy.decide(address);
      return {
        decision: decision.kind === 'leave' ? decision : { ...decision, source: asPlainData(decision.source) },
        steps: policy.steps(address).map((step) => ({ ...step, channel: store.state.channelName(step.layer) })),
      };
    },

    setFlag: ({ flag, value }) =>
      store.change(({ managed }) => {
        if (flag in managed.flags) throw refusal('errorLocked');
        return { settings: { [flag]: value === true } };
      }),

    async addChannel(input) {
      const channel = await (await store.platform.toolkit()).validChannel(input);
      await store.change(({ stored }) => {
        if (store.state.channelName(channel.id)) throw refusal('errorChannelExists');
        return { settings: { channels: [...stored.channels, channel] } };
      });
      return updater.update(channel);
    },

    allowCrossSite: ({ id, allowed }) =>
      store.change(({ stored }) => {
        refuseManaged(id);
        return {
          settings: {
            channels: stored.channels.map((one) => (one.id === id ? { ...one, crossSite: allowed === true } : one)),
          },
        };
      }),

    removeChannel: ({ id }) =>
      store.change(({ stored }) => {
        refuseManaged(id);
        const channels = stored.channels.filter((channel) => channel.id !== id);
        return {
          settings: { channels, switches: withoutSwitches(stored, (key) => key.startsWith(switchKey(id, ''))) },
        };
      }),

    updateChannel({ id }) {
      const channel = store.state.settings.channels.find((other) => other.id === id);
      if (!channel) throw refusal('errorNoChannel');
      return updater.update(channel);
    },
  };
}
