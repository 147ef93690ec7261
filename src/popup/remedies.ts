import { byId, fillList, row, rowButton } from '../pages/dom.js';
import type { PlainReason } from '../core/navigation/page-report.js';
import type { PageView, PopupView } from '../contract/views.js';
import { IS_PRIVATE, send } from '../pages/send.js';
import { named, showHost, t } from '../pages/text.js';

type Change = (work: () => Promise<unknown>) => void;
type Remedy = [label: string, work: () => Promise<unknown>];

/** Undefined where plain HTTP is right, or nothing can be done. */
function remedyFor(host: string, reason: PlainReason, page: PageView): Remedy | undefined {
  if (reason === 'exception') return [t('upgradeAgain'), () => send('removeException', { host })];
  if (reason === 'off') return [t('turnOn'), () => send('setFlag', { flag: 'enabled', value: true })];
  if (reason === 'excluded-site' && page.exclusion?.kind !== 'managed')
    return [t('turnOn'), () => send('includeHost', { host: page.host })];
  const needsRule = ['no-rule', 'cross-site', 'withdrawn', 'browser-limit'].includes(reason);
  return needsRule && !IS_PRIVATE ? [t('upgradeHost'), () => send('alwaysUpgrade', { host })] : undefined;
}

/** The hosts that stayed plain, and those that failed after an upgrade, each with what would help. */
export function showRemedies({ page, allows }: PopupView, tabId: number, change: Change): void {
  byId('plain-section').hidden = !page?.plain.length;
  byId('failed-section').hidden = !page?.failed.length;
  if (!page) return;
  const button = (host: string, remedy: Remedy | undefined | false): HTMLElement | undefined =>
    remedy ? rowButton(remedy[0], host, () => change(remedy[1])) : undefined;
  fillList(
    byId('plain'),
    page.plain.map(({ host, reason }) =>
      row(showHost(host), t(named('plain', reason)), button(host, remedyFor(host, reason, page))),
    ),
  );
  const allowHttp = (host: string): Remedy => [
    t('httpForTab'),
    () => send('addException', { host, until: 'tab', tabId }),
  ];
  fillList(
    byId('failed'),
    page.failed.map((host) => row(showHost(host), '', button(host, allows.exceptions && allowHttp(host)))),
  );
}
