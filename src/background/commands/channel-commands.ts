import type { Undo } from '../../contract/commands.js';
import { switchKey } from '../../core/policy/layers.js';
import { storedReleases } from '../channels/stored-releases.js';
import type { Updater } from '../channels/updater.js';
import { loadParsers } from '../load-parsers.js';
import { refusal } from '../sentences.js';
import type { Store } from '../settings/store.js';
import type { Handlers } from './contract.js';
import { switchesWhere, withoutSwitches } from './rule-commands.js';

type ChannelCommand = 'addChannel' | 'allowCrossSite' | 'removeChannel' | 'updateChannel';

export function channelCommands(store: Store, updater: Updater): Pick<Handlers, ChannelCommand> {
  const refuseManaged = (id: string): void => {
    if (store.state.stored.managed.channels.some((channel) => channel.id === id)) throw refusal('errorLocked');
  };
  const removeChannel = async (id: string): Promise<Undo> => {
    const undo: Undo = {};
    await store.change(({ userSettings, releases }) => {
      refuseManaged(id);
      const channel = userSettings.channels.find((one) => one.id === id);
      const isOwn = (key: string): boolean => key.startsWith(switchKey(id, ''));
      if (channel)
        Object.assign(undo, {
          addChannel: { ...channel, key: JSON.stringify(channel.key) },
          releases: storedReleases(releases.get(id) ?? {}),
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
