import { fromBase64 } from '../../core/bytes.js';
import { UpshiftError } from '../../core/errors.js';
import { switchKey, USER_LAYER } from '../../core/policy/layers.js';
import { loadToolkit } from '../load-toolkit.js';
import type { Settings } from '../storage/settings.js';
import type { Store } from '../storage/store.js';
import type { Handlers } from './contract.js';

type RuleCommand = 'switchRuleset' | 'alwaysUpgrade' | 'exportRules' | 'saveRules' | 'importRules' | 'deleteRule';

export function withoutSwitches({ switches }: Settings, isGone: (key: string) => boolean): Settings['switches'] {
  return Object.fromEntries(Object.entries(switches).filter(([key]) => !isGone(key)));
}

/** The user's own rules, and the switches of all rulesets. */
export function ruleCommands(store: Store): Pick<Handlers, RuleCommand> {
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
      const { withAdded, upgradeOf } = await loadToolkit();
      await store.change(({ userRules, stored }) => ({
        userRules: withAdded(userRules, [upgradeOf(host)]),
        settings: { switches: withoutSwitches(stored, (key) => key === switchKey(USER_LAYER, host)) },
      }));
    },

    async exportRules({ name }) {
      const { toXmlFile, writeXml } = await loadToolkit();
      const { userRules } = store.state.facts;
      return name === undefined
        ? toXmlFile(userRules)
        : userRules
            .filter((ruleset) => ruleset.name === name)
            .map(writeXml)
            .join('');
    },

    async saveRules({ text, replaces }) {
      const { parseRulesets, withAdded } = await loadToolkit();
      // A list of hosts has no name of its own.
      const isList = !/^\s*[<[{]/.test(text);
      const rulesets = parseRulesets(text).map((one) => (isList ? { ...one, name: replaces ?? one.targets[0]! } : one));
      await store.change(({ userRules: held, stored }) => {
        const position = held.findIndex(({ name }) => name === replaces);
        if (position < 0) return { userRules: withAdded(held, rulesets) };
        const others = held.toSpliced(position, 1);
        const userRules = withAdded(others, rulesets, position);
        // A rule that is switched off stays off under a new name.
        const oldKey = switchKey(USER_LAYER, replaces!);
        const switches = { ...withoutSwitches(stored, (key) => key === oldKey) };
        for (const { name } of oldKey in stored.switches ? userRules.filter((one) => !others.includes(one)) : [])
          switches[switchKey(USER_LAYER, name)] = stored.switches[oldKey]!;
        return { userRules, settings: { switches } };
      });
    },

    async importRules({ file, base64 }) {
      const { parseRulesets, withAdded } = await loadToolkit();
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
