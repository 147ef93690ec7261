import type { PageView, PopupView } from '../contract/views.js';
import type { PlainReason } from '../core/navigation/page-report.js';
import { byId, fillList, row, rowButton } from '../pages/dom.js';
import { send } from '../pages/send.js';
import { named, showHost, t } from '../pages/text.js';

export type Change = (work: () => Promise<unknown>) => void;

/** Something that a click can do for a host, what its row says afterwards, and the way back. */
interface Remedy {
  label: string;
  done: string;
  apply(): Promise<unknown>;
  undo(): Promise<unknown>;
}

/** More failures than this are listed under the details, so that the popup fits. */
const FAILURES_SHOWN = 2;

/** What has been done since the popup opened, by row. */
const applied = new Map<string, Remedy>();

function allowHttp(host: string, tabId: number, until: 'tab' | 'unused'): Remedy {
  return {
    label: t(until === 'tab' ? 'allowHttp' : 'useHttp'),
    done: t(until === 'tab' ? 'doneHttpForTab' : 'doneHttp'),
    apply: () => send('addException', { host, until, tabId }),
    undo: () => send('removeException', { host }),
  };
}

function protectAgain(
  host: string,
  reason: PlainReason | undefined,
  canAlwaysUpgrade: boolean,
  view: PopupView,
  tabId: number,
): Remedy | undefined {
  const exception =
    reason === 'exception' &&
    view.exceptions.find((one) => [host, `www.${host}`, host.replace(/^www\./, '')].includes(one.host));
  if (exception) {
    const until = typeof exception.until !== 'number' ? exception.until : exception.renews ? 'unused' : 'days';
    const undo = (): Promise<void> => send('addException', { host, until, tabId });
    return { label: t('upgradeAgain'), done: t('doneUpgrade'), apply: () => send('removeException', { host }), undo };
  }
  if (!canAlwaysUpgrade || !view.maySave) return undefined;
  const undo = (): Promise<void> => send('deleteRule', { name: host });
  return { label: t('alwaysUpgrade'), done: t('doneUpgrade'), apply: () => send('alwaysUpgrade', { host }), undo };
}

/** The hosts that failed after an upgrade or stayed plain, and the page's own, each with what would help. */
export function showRemedies(view: PopupView, page: PageView, tabId: number, change: Change): void {
  const remedyRow = (key: string, name: string, note: string, offered: Remedy | undefined | false): HTMLElement => {
    const done = applied.get(key);
    const undo = (): void => change(() => done!.undo().then(() => applied.delete(key)));
    if (done) return row(name, done.done, rowButton(t('undo'), name || page.host, undo));
    const apply = (remedy: Remedy): void => change(() => remedy.apply().then(() => applied.set(key, remedy)));
    return row(name, note, offered && rowButton(offered.label, name || page.host, () => apply(offered)));
  };

  const mayAllow = view.allows.exceptions;
  const own = page.guessed
    ? mayAllow && allowHttp(page.guessed, tabId, view.maySave ? 'unused' : 'tab')
    : protectAgain(page.host, page.reason, page.canAlwaysUpgrade, view, tabId);
  fillList(
    byId('own'),
    own || applied.has('own') ? [remedyRow('own', '', page.guessed ? t('looksWrong') : '', own)] : [],
    byId('protect'),
  );

  const failed = page.failed.map((host) =>
    remedyRow(`failed ${host}`, showHost(host), '', mayAllow && allowHttp(host, tabId, 'tab')),
  );
  const rest = failed.splice(FAILURES_SHOWN);
  fillList(byId('failed'), [...failed, ...(rest.length > 0 ? [row('', t('moreInDetails', rest.length))] : [])]);
  fillList(byId('more-failed'), rest);
  const plain = page.plain.map(({ host, reason, canAlwaysUpgrade }) =>
    remedyRow(
      `plain ${host}`,
      showHost(host),
      t(named('plain', reason)),
      protectAgain(host, reason, canAlwaysUpgrade, view, tabId),
    ),
  );
  fillList(byId('plain'), plain, byId('more').querySelector('summary')!);
}
