import { LEVELS } from '../../contract/views.js';
import { asPlainData } from '../../core/policy/decision.js';
import { switchKey } from '../../core/policy/layers.js';
import type { Background } from '../background.js';
import { loadToolkit } from '../load-toolkit.js';
import { backupCommands } from './backup-commands.js';
import { type Handlers, refusal } from './contract.js';
import { popupView } from './popup-view.js';
import { ruleCommands, withoutSwitches } from './rule-commands.js';
import { siteCommands } from './site-commands.js';
import { tabCommands } from './tab-commands.js';
import { levelsAllowedBy, optionsView } from './views.js';

/** What each command of the pages does. */
export function handlers(background: Background): Handlers {
  const { store, stats, updater } = background;
  const refuseManaged = (id: string): void => {
    if (store.state.facts.managed.channels.some((channel) => channel.id === id)) throw refusal('errorLocked');
  };
  return {
    ...siteCommands(store),
    ...ruleCommands(store),
    ...backupCommands(store),
    ...tabCommands(background),
    popup: ({ tabId }, caller) => popupView(background, tabId, caller),
    options: (_, caller) => optionsView(background, caller),
    hook: () => null,
    resetStats: () => stats.reset(),

    explain({ url: typed }, { isPrivate }) {
      const address = /^[a-z]+:\/\//i.test(typed.trim()) ? typed.trim() : `http://${typed.trim()}`;
      const policy = store.state.policy(isPrivate);
      const decision = policy.decide(address);
      return {
        decision: decision.kind === 'leave' ? decision : { ...decision, source: asPlainData(decision.source) },
        steps: policy.steps(address).map((step) => ({ ...step, channel: store.state.channelName(step.layer) })),
      };
    },

    setFlag({ flag, value }) {
      if (flag in store.state.locks) throw refusal('errorLocked');
      return flag === 'enabled'
        ? store.setEnabled(value === true)
        : store.change(() => ({ settings: { [flag]: value === true } }));
    },

    setLevel({ level }) {
      if (!levelsAllowedBy(store.state).includes(level)) throw refusal('errorLocked');
      return store.change(() => ({ settings: { ...LEVELS[level], offersAllSites: false } }));
    },

    async addChannel(input) {
      const channel = await (await loadToolkit()).validChannel(input);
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
