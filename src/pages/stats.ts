import type { StatsView } from './messages.js';
import { byId, h } from './dom.js';
import { t } from './text.js';

/** Fills `#today`, `#total`, `#sites` and `#chart`. */
export function showStats({ total, days, sites }: StatsView): void {
  const counts = days.map(([, count]) => count);
  const most = Math.max(...counts);
  byId('today').textContent = counts.at(-1)!.toLocaleString();
  byId('total').textContent = total.toLocaleString();
  byId('sites').textContent = sites.toLocaleString();
  const bars = days.map(([day, count]) => {
    const bar = h('span', {
      className: count ? 'used' : '',
      title: `${new Date(`${day}T12:00`).toLocaleDateString()}: ${count.toLocaleString()}`,
    });
    bar.style.height = `${(100 * count) / (most || 1)}%`;
    return bar;
  });
  byId('chart').replaceChildren(...bars);
  byId('chart').ariaLabel = t(
    'chartLabel',
    counts.reduce((sum, count) => sum + count),
    most,
  );
}
