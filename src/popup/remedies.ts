import type { Undo } from '../contract/commands.js';
import type { PageView, PopupView } from '../contract/views.js';
import type { PlainReason } from '../core/navigation/page-report.js';
import type { Allowance } from '../core/policy/allowances.js';
import { byId, fillList, report, row, rowButton } from '../pages/dom.js';
import { send } from '../pages/send.js';
import { named, showHost, t } from '../pages/text.js';

export type Change = (work: () => Promise<unknown>) => void;

/** Something that a click can do for a host, and what its row says afterwards. */
interface Remedy {
  label: string;
  done: string;
  apply(): Promise<Undo>;
}

/** More failures than this are listed under the details, so that the popup fits. */
const FAILURES_SHOWN = 2;

/** What has been done since the popup opened, by row. */
const applied = new Map<string, { done: string; undo: Undo }>();

function protectAgain(
  {
    host,
    reason,
    canAlwaysUpgrade,
    allowances,
  }: { host: string; reason?: PlainReason | undefined; canAlwaysUpgrade: boolean; allowances: Allowance[] },
  { maySave }: PopupView,
): Remedy | undefined {
  const remove = allowances.filter(({ reach }) => reach !== 'site' && reach !== 'guesses');
  if (reason === 'exception' && remove.length > 0 && remove.every(({ cause }) => cause !== 'administrator'))
    return { label: t('upgradeAgain'), done: t('doneUpgrade'), apply: () => send('editAllowances', { remove }) };
  if (!canAlwaysUpgrade || !maySave) return undefined;
  return { label: t('alwaysUpgrade'), done: t('doneUpgrade'), apply: () => send('alwaysUpgrade', { host }) };
}

/** Mending needs a reload, so its button does that at once. */
function mendingRow({ mending, verdict, host }: PageView, tabId: number): HTMLElement {
  const isOn = mending === 'off';
  const mend = (): Promise<void> =>
    report(byId('status'), () => send('mend', { tabId, isOn }).then(() => window.close()));
  const button = rowButton(t(isOn ? 'mend' : 'undo'), host, mend);
  if (verdict === 'blocked') button.className = 'primary';
  return row('', t(!isOn ? 'mendDone' : verdict === 'blocked' ? 'mendNeeded' : 'mendOffer'), button);
}

/** The hosts that failed after an upgrade or stayed plain, and the page's own, each with what would help. */
export function showRemedies(view: PopupView, page: PageView, tabId: number, change: Change): void {
  const remedyRow = (key: string, name: string, note: string, offered: Remedy | undefined | false): HTMLElement => {
    const earlier = applied.get(key);
    const undo = (): void => change(() => send('undo', earlier!.undo).then(() => applied.delete(key)));
    if (earlier) return row(name, earlier.done, rowButton(t('undo'), name || page.host, undo));
    const apply = ({ done, apply: work }: Remedy): void =>
      change(async () => applied.set(key, { done, undo: await work() }));
    return row(name, note, offered && rowButton(offered.label, name || page.host, () => apply(offered)));
  };

  const mayAllow = view.allows.exceptions;
  const isActive = view.flags.enabled && !page.allowances.some(({ reach }) => reach === 'site');
  const useHttp: Remedy = { label: t('useHttp'), done: t('doneHttp'), apply: () => send('useHttp', { tabId }) };
  const own = page.offersHttp ? mayAllow && useHttp : protectAgain(page, view);
  const note = !page.offersHttp
    ? ''
    : t(page.verdict === 'broken' || page.verdict === 'bouncing' ? 'needsHttp' : 'looksWrong');
  fillList(byId('own'), own || applied.has('own') ? [remedyRow('own', '', note, own)] : [], byId('protect'));
  fillList(byId('mending'), page.mending && isActive ? [mendingRow(page, tabId)] : [], byId('protect'));

  // A secure page blocks plain parts, so allowing one of its hosts would mend nothing.
  const allowHttp = (host: string): Remedy | false =>
    mayAllow &&
    page.verdict === 'insecure-broken' && {
      label: t('allowHttp'),
      done: t('doneHttpForTab'),
      apply: () => send('addException', { host, until: 'tab', tabId }),
    };
  const failed = page.failed.map((host) => remedyRow(`failed ${host}`, showHost(host), '', allowHttp(host)));
  const rest = failed.splice(FAILURES_SHOWN);
  fillList(byId('failed'), [...failed, ...(rest.length > 0 ? [row('', t('moreInDetails', rest.length))] : [])]);
  fillList(byId('more-failed'), rest);
  const plain = page.plain.map((part) =>
    remedyRow(`plain ${part.host}`, showHost(part.host), t(named('plain', part.reason)), protectAgain(part, view)),
  );
  fillList(byId('plain'), plain, byId('more').querySelector('summary')!);
}
