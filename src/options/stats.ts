import { byId, h } from '../pages/dom.js';
import { send } from '../pages/send.js';
import { showStats } from '../pages/stats.js';
import { showHost, showNumber, t } from '../pages/text.js';
import type { Section } from './section.js';

export const stats: Section = (act) => {
  byId('reset-stats').onclick = () => act('stats-status', () => send('resetStats', {}).then(() => t('statsReset')));
  return (view) => {
    const { topSites } = view.stats;
    showStats(view.stats);
    byId('top-title').hidden = topSites.length === 0;
    byId('top-sites').replaceChildren(
      ...topSites.map(([site, count]) => h('li', {}, `${showHost(site)}: ${showNumber(count)}`)),
    );
  };
};
