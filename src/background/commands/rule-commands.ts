import browser from 'webextension-polyfill';
import type { Undo } from '../../contract/commands.js';
import { fromBase64 } from '../../core/bytes.js';
import { UpshiftError } from '../../core/errors.js';
import { searchTermOf } from '../../core/host.js';
import { switchKey, USER_LAYER } from '../../core/policy/layers.js';
import { missingGroupIn } from '../../core/rulesets/missing-group.js';
import { isUpgradeOf } from '../../core/rulesets/ruleset.js';
import { loadParsers } from '../load-parsers.js';
import type { Settings } from '../settings/schema.js';
import type { Store } from '../settings/store.js';
import { refusal } from '../sentences.js';
import type { Handlers } from './contract.js';

type RuleCommand =
  'switchRuleset' | 'alwaysUpgrade' | 'exportRules' | 'saveRules' | 'importRules' | 'deleteRule' | 'findRules';

export function switchesWhere({ switches }: Settings, isWanted: (key: string) => boolean): Settings['switches'] {
  return Object.fromEntries(Object.entries(switches).filter(([key]) => isWanted(key)));
}

export function withoutSwitches(settings: Settings, isGone: (key: string) => boolean): Settings['switches'] {
  return switchesWhere(settings, (key) => !isGone(key));
}

/** The user's own rules, and the switches of all rulesets. */
export function ruleCommands(store: Store): Pick<Handlers, RuleCommand> {
  return {
    async switchRuleset({ layer, name, on }) {
      const isOwn = (key: string): boolean => key === switchKey(layer, name);
      const undo = { switches: switchesWhere(store.state.stored.userSettings, isOwn) };
      await store.change(({ userSettings, managed }) => {
        if (on !== null && !managed.allows.exceptions) throw refusal('errorLocked');
        return {
          settings: {
            switches: { ...withoutSwitches(userSettings, isOwn), ...(on !== null && { [switchKey(layer, name)]: on }) },
          },
        };
      });
      return undo;
    },

    async alwaysUpgrade({ host }) {
      const { withAdded, upgradeOf } = await loadParsers();
      const undo: Undo = {};
      await store.change(({ userRules: held, userSettings }) => {
        // The user may have the same rule switched off, or another one of that name.
        const same = held.find((ruleset) => isUpgradeOf(ruleset, host));
        const userRules = same ? held : withAdded(held, [upgradeOf(host)]);
        const { name } = same ?? userRules.at(-1)!;
        const isOwn = (key: string): boolean => key === switchKey(USER_LAYER, name);
        Object.assign(undo, same ? { switches: switchesWhere(userSettings, isOwn) } : { removeRule: name });
        return { userRules, settings: { switches: withoutSwitches(userSettings, isOwn) } };
      });
      return undo;
    },

    findRules({ text }) {
      const wanted = searchTermOf(text);
      const isMatch = (target: string): boolean =>
        target.includes(wanted) || (target.startsWith('*.') && wanted.endsWith(target.slice(1)));
      const found = store.state.stored.userRules.filter(
        ({ name, targets }) => name.toLowerCase().includes(text.trim().toLowerCase()) || targets.some(isMatch),
      );
      return found.map(({ name }) => name);
    },

    async exportRules({ name }) {
      const { toXmlFile, writeXml } = await loadParsers();
      const { userRules } = store.state.stored;
      return name === undefined
        ? toXmlFile(userRules)
        : userRules
            .filter((ruleset) => ruleset.name === name)
            .map(writeXml)
            .join('');
    },

    async saveRules({ text, replaces }) {
      const { parseRulesets, withAdded } = await loadParsers();
      // A list of hosts has no name of its own.
      const isList = !/^\s*[<[{]/.test(text);
      const rulesets = parseRulesets(text).map((one) => (isList ? { ...one, name: replaces ?? one.targets[0]! } : one));
      for (const rule of rulesets.flatMap(({ rules }) => rules)) {
        const group = missingGroupIn(rule);
        if (group) throw refusal('errorMissingGroup', rule.to, group);
      }
      await store.change(({ userRules: held, userSettings }) => {
        const position = held.findIndex(({ name }) => name === replaces);
        if (position < 0) return { userRules: withAdded(held, rulesets) };
        const others = held.toSpliced(position, 1);
        const userRules = withAdded(others, rulesets, position);
        // A rule that is switched off stays off under a new name.
        const oldKey = switchKey(USER_LAYER, replaces!);
        const switches = { ...withoutSwitches(userSettings, (key) => key === oldKey) };
        for (const { name } of oldKey in userSettings.switches ? userRules.filter((one) => !others.includes(one)) : [])
          switches[switchKey(USER_LAYER, name)] = userSettings.switches[oldKey]!;
        return { userRules, settings: { switches } };
      });
      const idle = rulesets.flatMap(({ rules }) => rules).filter(({ from }) => /^\^(?:https:|(?!h)[a-z]+:)/.test(from));
      return { cautions: idle.slice(0, 3).map(({ from }) => browser.i18n.getMessage('cautionNeverMatches', from)) };
    },

    async importRules({ file, base64 }) {
      const { parseRulesets, withAdded } = await loadParsers();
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

    async deleteRule({ name }) {
      const undo: Undo = {};
      await store.change(({ userRules, userSettings }) => {
        const position = userRules.findIndex((ruleset) => ruleset.name === name);
        if (position < 0) return {};
        const isOwn = (key: string): boolean => key === switchKey(USER_LAYER, name);
        Object.assign(undo, {
          addRule: { position, ruleset: userRules[position] },
          switches: switchesWhere(userSettings, isOwn),
        });
        return {
          userRules: userRules.toSpliced(position, 1),
          settings: { switches: withoutSwitches(userSettings, isOwn) },
        };
      });
      return undo;
    },
  };
}
