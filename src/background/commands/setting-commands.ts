import { FLAGS } from '../../contract/views.js';
import { tryUrl } from '../../core/host.js';
import { asPlainData } from '../../core/policy/decision.js';
import { refusal } from '../sentences.js';
import { PAUSE_MS } from '../settings/effective-settings.js';
import { levelsAllowedBy } from '../settings/managed.js';
import type { Store } from '../settings/store.js';
import type { Stats } from '../storage/statistics.js';
import type { Handlers } from './contract.js';
import { undoChange } from './undo.js';

type SettingCommand = 'undo' | 'resetStats' | 'explain' | 'setFlag' | 'setLevel' | 'pause';

/** The level, the switches, and what else concerns all settings. */
export function settingCommands(store: Store, stats: Stats): Pick<Handlers, SettingCommand> {
  return {
    undo: (undo, caller) => undoChange(store, undo, caller),
    resetStats: () => stats.reset(),

    explain({ url: typed }, { mode }) {
      const address = /^[a-z]+:\/\//i.test(typed.trim()) ? typed.trim() : `http://${typed.trim()}`;
      // `URL` would take the words of a sentence for one local name.
      if (/^\w+:\/\/[^/]*\s/.test(address) || !tryUrl(address)) throw refusal('errorNotAnAddress', typed.trim());
      const policy = mode.policy();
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

    pause() {
      if ('enabled' in store.state.locks) throw refusal('errorLocked');
      return store.change(() => ({ settings: { pausedUntil: Date.now() + PAUSE_MS } }));
    },

    setLevel({ level }) {
      if (!levelsAllowedBy(store.state.stored.managed).includes(level)) throw refusal('errorLocked');
      return store.change(() => ({ settings: { level } }));
    },
  };
}
