import browser from 'webextension-polyfill';
import { fromBase64 } from '../../core/bytes.js';
import { unique } from '../../core/collections.js';
import { parseUrl, toHttpUrl } from '../../core/engine/url.js';
import { UpshiftError } from '../../core/errors.js';
import { isWithin, siteFromInput } from '../../core/host.js';
import { switchKey, USER_LAYER } from '../../core/policy/layers.js';
import { parseRulesets } from '../../core/rulesets/parse.js';
import { writeXml } from '../../core/rulesets/xml.js';
import type { CommandName, Input, Output } from '../../pages/messages.js';
import type { Activity } from '../activity/activity.js';
import { readBackup, writeBackup } from '../storage/backup-file.js';
import { type Settings, validChannel } from '../storage/settings.js';
import type { Change, Store } from '../storage/store.js';
import type { Updater } from '../channels/updater.js';
import { toXmlFile, upgradeOf, withAdded } from './user-rules.js';
import { optionsView, popupView } from './views.js';

export type Handlers = { [N in CommandName]: (input: Input<N>, isPrivate: boolean) => Output<N> | Promise<Output<N>> };

/** Every other command writes what the user did to disk, so a private window may not send it. */
const PRIVATE_COMMANDS: CommandName[] = [
  'popup',
  'options',
  'explain',
  'exclude',
  'removeExclusion',
  'includeHost',
  'exportSettings',
  'exportRules',
];

export function isAllowedInPrivate(command: CommandName, input: object): boolean {
  // The main switch says nothing about browsing, and is the last way out of a broken site.
  return PRIVATE_COMMANDS.includes(command) || (command === 'setFlag' && 'flag' in input && input.flag === 'enabled');
}

export function refusal(messageName: string): UpshiftError {
  return new UpshiftError(browser.i18n.getMessage(messageName));
}

function withoutSwitches({ switches }: Settings, isGone: (key: string) => boolean): Settings['switches'] {
  return Object.fromEntries(Object.entries(switches).filter(([key]) => !isGone(key)));
}

/** What each command of the pages does. */
export function handlers(store: Store, activity: Activity, updater: Updater): Handlers {
  const removeExclusions = (isGone: (site: string) => boolean, isPrivate: boolean): Promise<void> =>
    store.change(({ stored, session, managed }): Change => {
      const kept = (sites: string[]): string[] => sites.filter((site) => !isGone(site));
      if (managed.exclusions.some(isGone)) throw refusal('errorLocked');
      if (!isPrivate) {
        return {
          session: { sites: kept(session.sites) },
          ...(stored.exclusions.some(isGone) && { settings: { exclusions: kept(stored.exclusions) } }),
        };
      }
      if (stored.exclusions.some(isGone) || session.sites.some(isGone)) throw refusal('errorPrivate');
      return { session: { privateSites: kept(session.privateSites) } };
    });

  return {
    popup: ({ tabId }, isPrivate) => popupView(store, activity, tabId, isPrivate),
    options: (_, isPrivate) => optionsView(store, activity, isPrivate),

    explain({ url: typed }, isPrivate) {
      const address = /^[a-z]+:\/\//i.test(typed.trim()) ? typed.trim() : `http://${typed.trim()}`;
      const url = toHttpUrl(parseUrl(address));
      const policy = store.state.policy(isPrivate);
      return { decision: policy.decide(address), steps: url ? policy.steps(url) : [] };
    },

    setFlag: ({ flag, value }) =>
      store.change(({ managed }) => {
        if (flag in managed.flags) throw refusal('errorLocked');
        return { settings: { [flag]: value === true } };
      }),

    async exclude({ sites: typed, until }, isPrivate) {
      const sites = unique(typed.map(siteFromInput));
      await store.change(({ stored, session }) => {
        if (isPrivate) return { session: { privateSites: unique([...session.privateSites, ...sites]) } };
        if (until === 'session') return { session: { sites: unique([...session.sites, ...sites]) } };
        return { settings: { exclusions: unique([...stored.exclusions, ...sites]) } };
      });
      return sites;
    },
    removeExclusion: ({ site }, isPrivate) => removeExclusions((other) => other === site, isPrivate),
    includeHost: ({ host }, isPrivate) => removeExclusions((site) => isWithin(host, site), isPrivate),

    switchRuleset: ({ layer, name, on }) =>
      store.change(({ stored }) => {
        const key = switchKey(layer, name);
        return {
          settings: {
            switches: { ...withoutSwitches(stored, (other) => other === key), ...(on !== null && { [key]: on }) },
          },
        };
      }),

    alwaysUpgrade: ({ host }) =>
      store.change(({ userRules, stored }) => ({
        userRules: withAdded(userRules, [upgradeOf(host)]),
        settings: { switches: withoutSwitches(stored, (key) => key === switchKey(USER_LAYER, host)) },
      })),

    resetStats: () => activity.stats.reset(),
    exportSettings: () => writeBackup(store.state.facts.stored, store.state.facts.userRules),

    async importSettings({ file, base64 }) {
      const backup = await readBackup(fromBase64(base64), file);
      await store.change(() => ({ ...backup, replacesAll: true }));
    },

    exportRules({ name }) {
      const { userRules } = store.state.facts;
      return name === undefined
        ? toXmlFile(userRules)
        : userRules
            .filter((ruleset) => ruleset.name === name)
            .map(writeXml)
            .join('');
    },

    saveRules({ text, replaces }) {
      const rulesets = parseRulesets(text);
      return store.change(({ userRules }) => {
        const position = userRules.findIndex(({ name }) => name === replaces);
        return {
          userRules:
            position < 0
              ? withAdded(userRules, rulesets)
              : withAdded(userRules.toSpliced(position, 1), rulesets, position),
        };
      });
    },

    async importRules({ file, base64 }) {
      const problems: string[] = [];
      const rulesets = parseRulesets(fromBase64(base64), { file, onProblem: ({ message }) => problems.push(message) });
      if (rulesets.length === 0) throw new UpshiftError(problems.slice(0, 10).join('\n'));
      let added = 0;
      await store.change(({ userRules: held }) => {
        const userRules = withAdded(held, rulesets);
        added = userRules.length - held.length;
        return { userRules };
      });
      return { added, problems };
    },

    deleteRule: ({ name }) =>
      store.change(({ userRules, stored }) => ({
        userRules: userRules.filter((ruleset) => ruleset.name !== name),
        settings: { switches: withoutSwitches(stored, (key) => key === switchKey(USER_LAYER, name)) },
      })),

    async addChannel(input) {
      const channel = await validChannel(input);
      await store.change(({ stored }) => {
        if (store.state.channelName(channel.id)) throw refusal('errorChannelExists');
        return { settings: { channels: [...stored.channels, channel] } };
      });
      return updater.update(channel);
    },

    removeChannel: ({ id }) =>
      store.change(({ stored, managed }) => {
        if (managed.channels.some((channel) => channel.id === id)) throw refusal('errorLocked');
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
