import type { OptionsView } from '../contract/views.js';
import { isWithin, searchTermOf } from '../core/host.js';
import { type Allowance, isLasting, namesOf } from '../core/policy/allowances.js';
import { byId, fillList, row, rowButton } from '../pages/dom.js';
import { send } from '../pages/send.js';
import { plural, showDay, showHost, t } from '../pages/text.js';
import { MAX_ROWS, onSubmit, type Section } from './section.js';

const STATUS = 'exclusion-status';

type Entry = OptionsView['allowances'][0];

function reachOf({ reach, host, twin, isTooWide }: Entry): string {
  if (isTooWide) return t('reachTooWide', host);
  return reach === 'host' && twin ? t('reachWithTwin') : t(`reach_${reach}`);
}

function lifetimeOf({ lifetime, cause, isPrivate }: Entry): string {
  if (cause === 'administrator') return t('exclusion_managed');
  if (lifetime.kind === 'session') return t(isPrivate ? 'exclusion_private' : 'exclusion_session');
  if (lifetime.kind !== 'days') return t(`until_${lifetime.kind}`);
  return t(lifetime.renews ? 'untilDayUnlessUsed' : 'untilDay', showDay(Date.parse(`${lifetime.lastDay}T12:00`)));
}

const nameOf = ({ host, port }: Allowance): string => showHost(host) + (port ? `:${port}` : '');

/** By a part of its name, or by an address that it covers. */
function isFound(entry: Entry, typed: string): boolean {
  const wanted = searchTermOf(typed);
  const covers = ['site', 'guesses', 'domain'].includes(entry.reach)
    ? isWithin(wanted, entry.host)
    : namesOf(entry).includes(wanted);
  return covers || nameOf(entry).includes(typed.toLowerCase()) || entry.host.includes(wanted);
}

/** A pasted list arrives with spaces for its line ends. A comma inside an address is no separator. */
function sitesIn(text: string): string[] {
  const typed = text
    .split(/,?\s+/)
    .flatMap((entry) => (entry.includes('/') ? entry : entry.split(',').filter(Boolean)));
  if (typed.length === 0) throw new Error(t('errorNoAddress'));
  const isNoAddress = typed.length > 1 ? !typed.every((entry) => /[.:]/.test(entry)) : /^\w+:\/*$/.test(text);
  if (isNoAddress) throw new Error(t('errorNotAnAddress', text));
  return typed;
}

export const httpSites: Section = (act) => {
  const input = byId<HTMLInputElement>('exclusion-input');
  const search = byId<HTMLInputElement>('exclusion-search');
  let all: Entry[] = [];
  let maySave = false;

  const entryRow = (entry: Entry): HTMLElement => {
    const { reach, lifetime, cause } = entry;
    const name = nameOf(entry);
    const forGood: Allowance = {
      ...entry,
      reach: 'host',
      lifetime: { kind: 'always' },
      cause: 'user',
      isPrivate: false,
    };
    const makePermanent = (): Promise<void> =>
      act(STATUS, async () => ({
        text: t('saved'),
        undo: await send('editAllowances', { add: [forGood], remove: isLasting(entry) ? [] : [entry] }),
      }));
    const remove = (): Promise<void> =>
      act(STATUS, async () => ({ text: t('removed', name), undo: await send('editAllowances', { remove: [entry] }) }));
    const note = [
      reachOf(entry),
      lifetimeOf(entry),
      ...(cause === 'failure' && reach === 'host' ? [t('untilHttps')] : []),
    ];
    const mayBecomePermanent = maySave && lifetime.kind !== 'always' && (reach === 'host' || reach === 'fallback');
    return row(
      name,
      note.join(' · '),
      mayBecomePermanent && rowButton(t('makePermanent'), name, makePermanent),
      cause !== 'administrator' && rowButton(t('remove'), name, remove),
    );
  };
  const draw = (): void => {
    const wanted = search.value.trim();
    const found = wanted ? all.filter((entry) => isFound(entry, wanted)) : all;
    const none = t(all.length === 0 ? 'noExceptions' : 'nothingFound');
    const last = found.length === 0 ? none : found.length > MAX_ROWS && t('andMore', found.length - MAX_ROWS);
    byId('exclusion-search-row').hidden = all.length < 6 && !wanted;
    byId('exclusion-count').textContent = t('searchAmong', all.length);
    fillList(
      byId('exclusions'),
      [...found.slice(0, MAX_ROWS).map(entryRow), ...(last ? [row('', last)] : [])],
      byId('sites-title'),
    );
  };

  search.oninput = draw;
  byId('remove-all').onclick = () =>
    act(STATUS, async () => ({ text: t('removedAll'), undo: await send('removeAll', {}) }));
  onSubmit('exclusion-form', () =>
    act(STATUS, async () => {
      const sites = await send('exclude', { sites: sitesIn(input.value.trim()), until: 'always' });
      input.value = '';
      return sites.length === 1 ? t('added', showHost(sites[0]!)) : plural('addedSites', sites.length);
    }),
  );
  return (view) => {
    all = view.allowances.toSorted((a, b) => (a.host < b.host ? -1 : Number(a.host > b.host)));
    maySave = view.maySave;
    input.disabled = byId<HTMLButtonElement>('exclusion-add').disabled = !view.allows.exclusions;
    if (input.disabled) input.placeholder = t('exclusion_managed');
    byId('remove-all').hidden = all.every(({ cause }) => cause === 'administrator') && view.unreadCount === 0;
    draw();
  };
};
