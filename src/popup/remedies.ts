import type { Undo } from '../contract/commands.js';
import type { PageView, PopupView } from '../contract/views.js';
import type { HttpReason } from '../core/navigation/page-report.js';
import { isWell } from '../core/navigation/verdict.js';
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
  }: { host: string; reason?: HttpReason | undefined; canAlwaysUpgrade: boolean; allowances: Allowance[] },
  { maySave }: PopupView,
): Remedy | undefined {
  const remove = allowances.filter(({ reach }) => reach !== 'site' && reach !== 'guesses');
  if (reason === 'exception' && remove.length > 0 && remove.every(({ cause }) => cause !== 'administrator'))
    return { label: t('upgradeAgain'), done: t('doneUpgrade'), apply: () => send('editAllowances', { remove }) };
  if (!canAlwaysUpgrade || !maySave) return undefined;
  return { label: t('alwaysUpgrade'), done: t('doneUpgrade'), apply: () => send('alwaysUpgrade', { host }) };
}

/** It leads where the repair is known to have come too late, and otherwise stands behind "Site not working?". */
export async function offerRepair(page: PageView | undefined, tabId: number): Promise<void> {
  const leads = page !== undefined && (page.verdict === 'late' || page.hasMissedRequests);
  const isOffered = page && (leads || !byId('trouble').hidden) && (await send('mayRepair', { tabId }));
  const rows: HTMLElement[] = [];
  if (isOffered) {
    // It needs a reload, so the button does that at once.
    const repair = (): Promise<void> =>
      report(byId('status'), () => send('repair', { tabId }).then(() => window.close()));
    const button = rowButton(t('repairAndReload'), page.host, repair);
    if (page.verdict === 'late') button.className = 'primary';
    rows.push(row('', t(leads ? 'repairCameLate' : 'repairOffer'), button));
  }
  fillList(byId('repair'), leads ? rows : [], byId('protect'));
  fillList(byId('other-repair'), leads ? [] : rows, byId('help'));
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
  const useHttp: Remedy = { label: t('useHttp'), done: t('doneHttp'), apply: () => send('useHttp', { tabId }) };
  const own = page.offersHttp ? mayAllow && useHttp : protectAgain(page, view);
  const note = !page.offersHttp
    ? ''
    : t(page.verdict === 'broken' || page.verdict === 'bouncing' ? 'needsHttp' : 'looksWrong');
  const ownRows = own || applied.has('own') ? [remedyRow('own', '', note, own)] : [];
  // A page that is well asks nothing of the user.
  const leads = !isWell(page.verdict);
  fillList(byId('own'), leads ? ownRows : [], byId('protect'));
  fillList(byId('other-own'), leads ? [] : ownRows, byId('help'));

  // A secure page blocks plain parts, so allowing one of its hosts would repair nothing.
  const allowHttp = (host: string): Remedy | false =>
    mayAllow &&
    page.verdict === 'insecure-broken' && {
      label: t('allowHttp'),
      done: t('doneHttpForTab'),
      apply: () => send('addException', { host, until: 'tab', tabId }),
    };
  const failed = page.failed.map((host) => remedyRow(`failed ${host}`, showHost(host), '', allowHttp(host)));
  const leading = page.verdict === 'insecure-broken' ? failed.length : page.missing.length;
  const rest = failed.splice(Math.min(leading, FAILURES_SHOWN));
  byId('failed-section').hidden = failed.length === 0;
  fillList(byId('failed'), [...failed, ...(rest.length > 0 ? [row('', t('moreInDetails', rest.length))] : [])]);
  fillList(byId('more-failed'), rest);
  const plain = page.plain.map((part) =>
    remedyRow(`plain ${part.host}`, showHost(part.host), t(named('plain', part.reason)), protectAgain(part, view)),
  );
  fillList(byId('plain'), plain, byId('more').querySelector('summary')!);
}
