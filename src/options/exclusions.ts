import type { OptionsView } from '../contract/views.js';
import { byId, fillList } from '../pages/dom.js';
import { exclusionRows } from '../pages/exclusions.js';
import { send } from '../pages/send.js';
import { plural, showHost, t } from '../pages/text.js';
import { MAX_ROWS, onSubmit, type Section } from './section.js';

export const exclusions: Section = (act) => {
  const input = byId<HTMLInputElement>('exclusion-input');
  const search = byId<HTMLInputElement>('exclusion-search');
  let all: OptionsView['excludedSites'] = [];

  const remove = (site: string): void =>
    act('exclusion-status', () => send('removeExclusion', { site }).then(() => t('removed', showHost(site))));
  const draw = (): void => {
    const wanted = search.value.trim().toLowerCase();
    const found = all.filter(({ site }) => showHost(site).includes(wanted));
    byId('exclusion-search-row').hidden = all.length === 0;
    byId('exclusion-count').textContent = t('searchAmong', all.length);
    fillList(byId('exclusions'), exclusionRows(found, MAX_ROWS, remove), input);
  };

  search.oninput = draw;
  onSubmit('exclusion-form', () =>
    act('exclusion-status', async () => {
      // A pasted list arrives with spaces for its line ends. A comma inside an address is no separator.
      const typed = input.value
        .trim()
        .split(/,?\s+/)
        .flatMap((entry) => (entry.includes('/') ? entry : entry.split(',').filter(Boolean)));
      const sites = await send('exclude', { sites: typed, until: 'always' });
      input.value = '';
      return sites.length === 1 ? t('added', showHost(sites[0]!)) : plural('addedSites', sites.length);
    }),
  );
  return (view) => {
    all = view.excludedSites;
    input.disabled = byId<HTMLButtonElement>('exclusion-add').disabled = !view.allows.exclusions;
    if (input.disabled) input.placeholder = t('exclusion_managed');
    draw();
  };
};
