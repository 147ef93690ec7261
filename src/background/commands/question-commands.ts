import type { QuestionInput } from '../../contract/commands.js';
import { addressKey, isWebUrl, originIn, secured } from '../../core/navigation/addresses.js';
import { type Load, newLoad } from '../../core/navigation/load.js';
import { upgradeOf } from '../../core/navigation/upgrade.js';
import { pagesToSkip } from '../../core/tab/step.js';
import type { Platform } from '../browsers/platform.js';
import { prepareToResume, resumeLoad } from '../effects/resume-load.js';
import { refusal } from '../sentences.js';
import type { Store } from '../settings/store.js';
import type { TabRunner } from '../tab-runner.js';
import type { Tab, TabRecords } from '../tabs/tab-records.js';
import type { Handlers } from './contract.js';

type QuestionCommand = 'warning' | 'keepSecrets' | 'wayOn' | 'sayYes' | 'resume' | 'goBack';

/** The load that a question is about. Its page holds all that is needed, as it can outlast the browser. */
export function loadOf({ tabId, mode }: Tab, about: Pick<QuestionInput, 'from' | 'entry' | 'isForeign'>): Load {
  const { from, entry, isForeign } = about;
  if (!from.startsWith('http://') || (entry !== undefined && !isWebUrl(entry))) throw refusal('warningInvalid');
  const policy = mode.policy();
  const upgrade = upgradeOf(from, policy.decide(from, undefined, tabId), policy);
  const load = newLoad(upgrade ?? { from, to: secured(from), source: { kind: 'try' }, nextTries: [] }, Date.now());
  return { ...load, entry, isForeign };
}

/** What the question's page does with its tab. */
export function questionCommands(
  platform: Platform,
  store: Store,
  records: TabRecords,
  runner: TabRunner,
): Pick<Handlers, QuestionCommand> {
  function isAskedAbout({ tabId }: Tab, from: string): boolean {
    const { phase } = records.stateOf(tabId).navigation;
    return phase.name === 'asked' && originIn(phase.question.from) === originIn(from);
  }

  return {
    warning({ tabId, from, to, failure, method, isBeside }, { mode }) {
      const tab = { tabId, mode };
      const time = Date.now();
      const record = records.recordOf(tab);
      const { state, addressWithPassword } = record;
      record.addressWithPassword = undefined;
      runner.dispatch(tab, { kind: 'question-shown', time, question: { from, to, failure, method }, isBeside });
      runner.dispatch(tab, { kind: 'form', time });
      const { allows, helpText } = store.state.stored.managed;
      return {
        fields: (method !== 'GET' && state.form?.fields) || [],
        address: addressWithPassword,
        allowsExceptions: allows.exceptions,
        helpText,
        isStrict: store.state.settings.level === 'strict',
        pagesToSkip: pagesToSkip(state, from, time),
      };
    },

    keepSecrets({ tabId, from, fields, address }, { mode }) {
      records.recordOf({ tabId, mode }).addressWithPassword = address;
      runner.dispatch({ tabId, mode }, { kind: 'form', time: Date.now(), form: { action: addressKey(from), fields } });
    },

    wayOn: ({ tabId, from }, { mode }) => mode.consent.wayOn(tabId, from) ?? null,

    async sayYes({ tabId, from: url, failure, lasts, isForAnyTab }, { mode }) {
      // A page that goes back to HTTP has working HTTPS, so asking that again would prove nothing.
      const cause = failure === 'loop' ? 'wrong-page' : 'failure';
      // A yes for one tab answers no other's question.
      const others = records.tabs().filter((tab) => lasts !== 'tab' && tab.mode === mode && isAskedAbout(tab, url));
      const tabIds = [...new Set([tabId, ...others.map((tab) => tab.tabId)])];
      await mode.consent.sayYes({ url, lasts, cause, ...(!isForAnyTab && { tabIds }) });
    },

    async resume({ over, isBeside, ...question }, { mode }) {
      const tab = { tabId: question.tabId, mode };
      const load = loadOf(tab, question);
      const to = over === 'http' ? load.upgrade.from : load.target;
      runner.dispatch(tab, { kind: over === 'http' ? 'falling-back' : 'retrying', time: Date.now(), load });
      const target = { ...tab, platform, record: records.recordOf(tab) };
      if (!isBeside) return { to, hasEntry: await prepareToResume(target, load, to) };
      await resumeLoad(target, load, to);
      return { to, hasEntry: true };
    },

    async goBack({ tabId, from, isRestored, skips }, { mode }) {
      // The browser forgets which pages were never touched when it restores a tab.
      if (platform.backSkipsUntouched && !isRestored) return (await platform.goBack(tabId)) ? 'done' : 'no-page';
      runner.dispatch({ tabId, mode }, { kind: 'going-back', time: Date.now(), origin: originIn(from), skips });
      return 'by-page';
    },
  };
}
