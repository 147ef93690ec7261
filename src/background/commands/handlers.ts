import type { Undo } from '../../contract/commands.js';
import { FLAGS } from '../../contract/views.js';
import { tryUrl } from '../../core/host.js';
import { asPlainData } from '../../core/policy/decision.js';
import { switchKey } from '../../core/policy/layers.js';
import type { Background } from '../background.js';
import { loadParsers } from '../load-parsers.js';
import { levelsAllowedBy } from '../settings/managed.js';
import { backupCommands } from './backup-commands.js';
import { type Handlers, refusal } from './contract.js';
import { popupView } from './popup-view.js';
import { questionCommands } from './question-commands.js';
import { ruleCommands, switchesWhere, withoutSwitches } from './rule-commands.js';
import { siteCommands } from './site-commands.js';
import { tabCommands } from './tab-commands.js';
import { undoChange } from './undo.js';
import { optionsView } from './views.js';

/** What each command of the pages does. */
export function handlers(background: Background): Handlers {
  const { store, stats, updater } = background;
  const refuseManaged = (id: string): void => {
    if (store.state.stored.managed.channels.some((channel) => channel.id === id)) throw refusal('errorLocked');
  };
  const removeChannel = async (id: string): Promise<Undo> => {
    const undo: Undo = {};
    await store.change(({ userSettings }) => {
      refuseManaged(id);
      const channel = userSettings.channels.find((one) => one.id === id);
      const isOwn = (key: string): boolean => key.startsWith(switchKey(id, ''));
      if (channel)
        Object.assign(undo, {
          addChannel: { ...channel, key: JSON.stringify(channel.key) },
          switches: switchesWhere(userSettings, isOwn),
        });
      return {
        settings: {
          channels: userSettings.channels.filter((one) => one !== channel),
          switches: withoutSwitches(userSettings, isOwn),
        },
      };
    });
    return undo;
  };
  return {
    ...siteCommands(background),
    ...questionCommands(background),
    ...ruleCommands(store),
    ...backupCommands(store),
    ...tabCommands(background),
    popup: (input, caller) => popupView(background, input, caller),
    undo: (undo, caller) => undoChange(store, undo, caller),
    options: (_, caller) => optionsView(background, caller),
    hook: () => null,
    resetStats: () => stats.reset(),

    explain({ url: typed }, { isPrivate }) {
      const address = /^[a-z]+:\/\//i.test(typed.trim()) ? typed.trim() : `http://${typed.trim()}`;
      // `URL` would take the words of a sentence for one local name.
      if (/^\w+:\/\/[^/]*\s/.test(address) || !tryUrl(address)) throw refusal('errorNotAnAddress', typed.trim());
      const policy = store.state.policy(isPrivate);
      const decision = policy.decide(address);
      return {
        decision: decision.kind === 'leave' ? decision : { ...decision, source: asPlainData(decision.source) },
        steps: policy.steps(address).map((step) => ({ ...step, channel: store.state.channelName(step.layer) })),
      };
    },

    setFlag({ flag, value }) {
      if (!FLAGS.includes(flag)) throw refusal('errorUnknownCommand');
      if (flag in store.state.locks) throw refusal('errorLocked');
      return flag === 'enabled'
        ? store.setEnabled(value === true)
        : store.change(() => ({ settings: { [flag]: value === true } }));
    },

    setLevel({ level }) {
      if (!levelsAllowedBy(store.state.stored.managed).includes(level)) throw refusal('errorLocked');
      return store.change(() => ({ settings: { level, offersAllSites: false } }));
    },

    async addChannel(input) {
      const channel = await (await loadParsers()).validChannel(input);
      await store.change(({ userSettings }) => {
        if (store.state.channelName(channel.id)) throw refusal('errorChannelExists');
        return { settings: { channels: [...userSettings.channels, channel] } };
      });
      const outcome = await updater.update(channel);
      // A channel that has given nothing most likely has a wrong address or key, which the form is there to correct.
      const hasNothing = Object.keys(store.state.stored.releases.get(channel.id) ?? {}).length === 0;
      if (outcome.kind === 'failed' && hasNothing) {
        await removeChannel(channel.id);
        throw refusal('errorNotSubscribed', outcome.reason);
      }
      return outcome;
    },

    allowCrossSite: ({ id, allowed }) =>
      store.change(({ userSettings }) => {
        refuseManaged(id);
        return {
          settings: {
            channels: userSettings.channels.map((one) =>
              one.id === id ? { ...one, crossSite: allowed === true } : one,
            ),
          },
        };
      }),

    removeChannel: ({ id }) => removeChannel(id),

    updateChannel({ id }) {
      const channel = store.state.settings.channels.find((other) => other.id === id);
      if (!channel) throw refusal('errorNoChannel');
      return updater.update(channel);
    },
  };
}
