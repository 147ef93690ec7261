import type { CommonView } from '../contract/views.js';
import { row, rowButton } from './dom.js';
import { showHost, t } from './text.js';

/** At most `limit` rows, and a last one that says how many more there are. */
export function exclusionRows(
  exclusions: CommonView['exclusions'],
  limit: number,
  remove: (site: string) => unknown,
): HTMLElement[] {
  const rows = exclusions.slice(0, limit).map(({ site, kind }) => {
    const note = kind === 'always' ? '' : t(`exclusion_${kind}`);
    return row(showHost(site), note, kind !== 'managed' && rowButton(t('remove'), site, () => remove(site)));
  });
  return exclusions.length > limit ? [...rows, row('', t('andMore', exclusions.length - limit))] : rows;
}
