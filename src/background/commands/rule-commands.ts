import { fromBase64 } from '../../core/bytes.js';
import { UpshiftError } from '../../core/errors.js';
import { switchKey, USER_LAYER } from '../../core/policy/layers.js';
import type { Settings } from '../storage/settings.js';
import type { Store } from '../storage/store.js';
import type { Handlers } from './contract.js';

type RuleCommand = 'switchRuleset' | 'alwaysUpgrade' | 'exportRules' | 'saveRules' | 'importRules' | 'deleteRule';

export function withoutSwitches({ switches }: Settings, isGone: (key: string) => boolean): Settings['switches'] {
  return Object.fromEntries(Object.entries(switches).filter(([key]) => !isGone(key)));
}

/** The user's own rules, and the switches of all rulesets. */
export function ruleCommands(store: Store): Pick<Handlers, RuleCommand> {
  const { toolkit } = store.platform;
  return {
    switchRuleset: ({ layer, name, on }) =>
      store.change(({ stored }) => {
        const key = switchKey(layer, name);
        return {
          settings: {
            switches: { ...withoutSwitches(stored, (other) => other === key), ...(on !== null && { [key]: on }) },
          },
        };
      }),

    async alwaysUpgrade({ host }) {
      const { withAdded, upgradeOf } = await toolkit();
      await store.change(({ userRules, stored }) => ({
        userRules: withAdded(userRules, [upgradeOf(host)]),
        settings: { switches: withoutSwitches(stored, (key) => key === switchKey(USER_LAYER, host)) },
      }));
    },

    async exportRules({ name }) {
      const { toXmlFile, writeXml } = await toolkit();
      const { userRules } = store.state.facts;
      return name === undefined
        ? toXmlFile(userRules)
        : userRules
            .filter((ruleset) => ruleset.name === name)
            .map(writeXml)
            .join('');
    },

    async saveRules({ text, replaces }) {
      const { parseRulesets, withAdded } = await toolkit();
      const rulesets = parseRulesets(text);
      await store.change(({ userRules }) => {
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
      const { parseRulesets, withAdded } = await toolkit();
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
  };
}
