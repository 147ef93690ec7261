import type { CommonView } from '../contract/views.js';
import { row, rowButton } from './dom.js';
import { showHost, t } from './text.js';

/** At most `limit` rows, and a last one that says how many more there are. */
export function exclusionRows(
  excludedSites: CommonView['excludedSites'],
  limit: number,
  remove: (site: string) => unknown,
): HTMLElement[] {
  const rows = excludedSites.slice(0, limit).map(({ site, kind }) => {
    const note = kind === 'always' ? '' : t(`exclusion_${kind}`);
    return row(showHost(site), note, kind !== 'managed' && rowButton(t('remove'), site, () => remove(site)));
  });
  return excludedSites.length > limit ? [...rows, row('', t('andMore', excludedSites.length - limit))] : rows;
}
