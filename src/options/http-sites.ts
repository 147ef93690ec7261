import type { OptionsView } from '../contract/views.js';
import { byId, fillList, row, rowButton } from '../pages/dom.js';
import { send } from '../pages/send.js';
import { plural, showDay, showHost, t } from '../pages/text.js';
import { MAX_ROWS, onSubmit, type Section } from './section.js';

const STATUS = 'exclusion-status';

/** One line of the list: a site that may use HTTP, how far that reaches, and when it ends. */
interface Entry {
  site: string;
  note: string[];
  remove?: (() => Promise<unknown>) | undefined;
  makePermanent?: (() => Promise<unknown>) | undefined;
}

function entriesOf({ excludedSites, exceptions, httpsOnlyExempt, maySave }: OptionsView): Entry[] {
  const excluded = excludedSites.map(({ site, kind, isTooWide }): Entry => ({
    site,
    note: [
      isTooWide ? t('reachTooWide', site) : t('reachSite'),
      t(kind === 'always' ? 'until_always' : `exclusion_${kind}`),
    ],
    remove: kind === 'managed' ? undefined : () => send('removeExclusion', { site }),
  }));
  const excepted = exceptions.map(({ host, until, renews }): Entry => ({
    site: host,
    note: [
      t('reachAddress'),
      typeof until === 'number' ? t(renews ? 'untilDayUnlessUsed' : 'untilDay', showDay(until)) : t(`until_${until}`),
    ],
    remove: () => send('removeException', { host }),
    makePermanent: until !== 'always' && maySave ? () => send('addException', { host, until: 'always' }) : undefined,
  }));
  const exempt = httpsOnlyExempt.map((site): Entry => ({
    site,
    note: [t('reachUnknown'), t('until_always')],
    remove: () => send('setHttpsOnlyFor', { site, on: true }),
  }));
  return [...excluded, ...excepted, ...exempt].sort((a, b) => (a.site < b.site ? -1 : 1));
}

/** A pasted list arrives with spaces for its line ends. A comma inside an address is no separator. */
function sitesIn(text: string): string[] {
  const typed = text
    .split(/,?\s+/)
    .flatMap((entry) => (entry.includes('/') ? entry : entry.split(',').filter(Boolean)));
  if (typed.length > 1 && !typed.every((entry) => /[.:]/.test(entry))) throw new Error(t('errorNotAnAddress', text));
  return typed;
}

export const httpSites: Section = (act) => {
  const input = byId<HTMLInputElement>('exclusion-input');
  const search = byId<HTMLInputElement>('exclusion-search');
  let all: Entry[] = [];

  const entryRow = ({ site, note, remove, makePermanent }: Entry): HTMLElement =>
    row(
      showHost(site),
      note.join(' · '),
      makePermanent &&
        rowButton(t('makePermanent'), site, () => act(STATUS, () => makePermanent().then(() => t('saved')))),
      remove &&
        rowButton(t('remove'), site, () => act(STATUS, () => remove().then(() => t('removed', showHost(site))))),
    );
  const draw = (): void => {
    const wanted = search.value.trim().toLowerCase();
    const found = all.filter(({ site }) => showHost(site).includes(wanted));
    const last =
      all.length === 0 ? t('noExceptions') : found.length > MAX_ROWS && t('andMore', found.length - MAX_ROWS);
    byId('exclusion-search-row').hidden = all.length < 6 && !wanted;
    byId('exclusion-count').textContent = t('searchAmong', all.length);
    fillList(
      byId('exclusions'),
      [...found.slice(0, MAX_ROWS).map(entryRow), ...(last ? [row('', last)] : [])],
      byId('sites-title'),
    );
  };

  search.oninput = draw;
  onSubmit('exclusion-form', () =>
    act(STATUS, async () => {
      const sites = await send('exclude', { sites: sitesIn(input.value.trim()), until: 'always' });
      input.value = '';
      return sites.length === 1 ? t('added', showHost(sites[0]!)) : plural('addedSites', sites.length);
    }),
  );
  return (view) => {
    all = entriesOf(view);
    input.disabled = byId<HTMLButtonElement>('exclusion-add').disabled = !view.allows.exclusions;
    if (input.disabled) input.placeholder = t('exclusion_managed');
    draw();
  };
};
