import { byId, fillList, row, rowButton } from '../pages/dom.js';
import type { ExceptionView } from '../contract/views.js';
import { send } from '../pages/send.js';
import { showDay, showHost, t } from '../pages/text.js';
import type { Section } from './section.js';

const STATUS = 'exception-status';

export const exceptions: Section = (act) => {
  const exceptionRow = ({ host, until }: ExceptionView, maySave: boolean): HTMLElement =>
    row(
      showHost(host),
      typeof until === 'number' ? t('untilDay', showDay(until)) : t(`until_${until}`),
      until !== 'always' &&
        maySave &&
        rowButton(t('makePermanent'), host, () => act(STATUS, () => send('addException', { host, until: 'always' }))),
      rowButton(t('remove'), host, () =>
        act(STATUS, () => send('removeException', { host }).then(() => t('removed', showHost(host)))),
      ),
    );
  const exemptRow = (site: string): HTMLElement =>
    row(
      showHost(site),
      '',
      rowButton(t('remove'), site, () => act(STATUS, () => send('setHttpsOnlyFor', { site, on: true }))),
    );

  return (view) => {
    const none = row('', t(view.allows.exceptions ? 'noExceptions' : 'exclusion_managed'));
    fillList(
      byId('exceptions'),
      view.exceptions.length > 0 ? view.exceptions.map((one) => exceptionRow(one, view.maySave)) : [none],
      byId('exceptions-title'),
    );
    byId('exempt-title').hidden = view.httpsOnlyExempt.length === 0;
    fillList(byId('exempt'), view.httpsOnlyExempt.map(exemptRow), byId('exceptions-title'));
  };
};
