import type { QuestionInput } from '../../contract/commands.js';
import { isWebUrl, originIn, secured } from '../../core/navigation/addresses.js';
import { type Load, newLoad } from '../../core/navigation/load.js';
import { upgradeOf } from '../../core/navigation/upgrade.js';
import type { Background } from '../background.js';
import type { KnownTab } from '../consent/consent.js';
import { type Handlers, refusal } from './contract.js';

type QuestionCommand = 'warning' | 'keepSecrets' | 'wayOn' | 'sayYes' | 'resume' | 'goBack';

/** Going back may show a page that sends the tab on again within this time. */
const REDIRECT_MS = 10_000;

/** The load that a question is about. Its page holds all that is needed, as it can outlast the browser. */
export function loadOf(
  { store }: Background,
  tab: KnownTab,
  about: Pick<QuestionInput, 'from' | 'entry' | 'isForeign'>,
): Load {
  const { from, entry, isForeign } = about;
  if (!from.startsWith('http://') || (entry !== undefined && !isWebUrl(entry))) throw refusal('warningInvalid');
  const policy = store.state.policy(tab.isPrivate);
  const upgrade = upgradeOf(from, policy.decide(from, undefined, tab.tabId), policy);
  const load = newLoad(upgrade ?? { from, to: secured(from), source: { kind: 'try' }, nextTries: [] }, Date.now());
  return { ...load, entry, isForeign };
}

/** What the question's page does with its tab. */
export function questionCommands(background: Background): Pick<Handlers, QuestionCommand> {
  const { store, loads, tabs, secrets, platform, toolbar, consent, questions, watches } = background;
  const wentBack = new Map<number, { origin: string; time: number }>();

  /** The tabs that wait on a question about the same host and port. */
  const askedAbout = (from: string, isPrivate: boolean): number[] =>
    tabs.ids().filter((tabId) => {
      const { phase } = tabs.navigationOf(tabId);
      const isSame = phase.name === 'asked' && originIn(phase.question.from) === originIn(from);
      return isSame && tabs.known({ tabId }).isPrivate === isPrivate;
    });

  return {
    warning({ tabId, from, to, failure, method }, { isPrivate }) {
      const back = wentBack.get(tabId);
      const isSentBack =
        back?.origin === originIn(from) && Date.now() - back.time < REDIRECT_MS && !tabs.wasClicked(tabId, back.time);
      wentBack.delete(tabId);
      loads.handle(
        { tabId, isPrivate },
        { kind: 'question-shown', time: Date.now(), question: { from, to, failure, method } },
      );
      toolbar.refresh(tabId);
      const { allows, helpText } = store.state.stored.managed;
      const isStrict = store.state.settings.level === 'strict';
      return { ...secrets.take(tabId), allowsExceptions: allows.exceptions, helpText, isStrict, isSentBack };
    },

    keepSecrets: ({ tabId, ...held }) => secrets.giveBack(tabId, held),

    wayOn: ({ tabId, from }, { isPrivate }) => consent.wayOn({ tabId, isPrivate }, from) ?? null,

    async sayYes({ tabId, from: url, failure, lasts, isForAnyTab }, { isPrivate }) {
      // A page that goes back to HTTP has working HTTPS, so asking that again would prove nothing.
      const cause = failure === 'loop' ? 'wrong-page' : 'failure';
      const tabIds = [...new Set([tabId, ...askedAbout(url, isPrivate)])];
      await consent.sayYes({ url, lasts, cause, isPrivate, ...(!isForAnyTab && { tabIds }) });
    },

    async resume({ over, isBeside, ...question }, { isPrivate }) {
      const tab = { tabId: question.tabId, isPrivate };
      const load = loadOf(background, tab, question);
      const to = over === 'http' ? load.upgrade.from : load.target;
      loads.handle(tab, { kind: over === 'http' ? 'falling-back' : 'retrying', time: Date.now(), load });
      if (!isBeside) return { to, hasEntry: await questions.prepare(tab.tabId, load, to) };
      await questions.go(tab.tabId, load, to);
      return { to, hasEntry: true };
    },

    async goBack({ tabId, from }) {
      if (platform.backSkipsUntouched) return (await platform.goBack(tabId)) ? 'done' : 'no-page';
      wentBack.set(tabId, { origin: originIn(from), time: Date.now() });
      setTimeout(() => wentBack.delete(tabId), REDIRECT_MS);
      watches.clicks.prolong();
      return 'by-page';
    },
  };
}
