import { byId, h } from '../pages/dom.js';
import { send } from '../pages/send.js';
import { showCounts, showHistory } from '../pages/stats.js';
import { showHost, showNumber, t } from '../pages/text.js';
import type { Section } from './section.js';

export const stats: Section = (act) => {
  const ask = (isAsking: boolean): void => {
    byId('reset-question').hidden = !isAsking;
    byId(isAsking ? 'reset-cancel' : 'reset-stats').focus();
  };
  byId('reset-stats').onclick = () => ask(true);
  byId('reset-cancel').onclick = () => ask(false);
  byId('reset-confirm').onclick = () => {
    ask(false);
    void act('stats-status', () => send('resetStats', {}).then(() => t('statsReset')));
  };
  return (view) => {
    const { topSites } = view.stats;
    showCounts(view.stats);
    showHistory(view.stats);
    byId('top-title').hidden = topSites.length === 0;
    byId('top-sites').replaceChildren(
      ...topSites.map(([site, count]) => h('li', {}, `${showHost(site)}: ${showNumber(count)}`)),
    );
  };
};
